//! Ways to walk and edit a procedure that every pass needs.

use super::{
    Block, BlockId, Id, Instruction, Local, LocalId, Location, Object, Op, Operand, Place,
    Procedure, ScopeId, Terminator, Value, Variable,
};

impl Block {
    /// Returns an empty block that has this one's source location and scope.
    pub fn sibling(&self, name: &str, terminator: Terminator) -> Self {
        let Self { location, scope, .. } = *self;
        Self { name: name.to_owned(), instructions: Vec::new(), terminator, location, scope }
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        for instruction in &self.instructions {
            instruction.op.for_each_operand(&mut visit);
        }
        self.terminator.operand().into_iter().for_each(visit);
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        for instruction in &mut self.instructions {
            instruction.op.for_each_operand_mut(&mut visit);
        }
        self.terminator.operand_mut().into_iter().for_each(visit);
    }

    /// Whether any operand of its instructions or of its terminator passes the test.
    pub fn has_operand(&self, test: impl Fn(Operand) -> bool) -> bool {
        self.instructions.iter().any(|instruction| instruction.op.has_operand(&test))
            || self.terminator.operand().is_some_and(test)
    }

    /// Returns the variable that `operand` was read from, if it is the result of a read among the
    /// block's first `before` instructions.
    pub fn source_of(&self, operand: Operand, before: usize) -> Option<Variable> {
        let Operand::Value(value) = operand else { return None };
        let mut earlier = self.instructions[..before].iter().rev();
        match earlier.find(|instruction| instruction.result == value)?.op {
            Op::Read(Place::Variable(variable)) => Some(variable),
            _ => None,
        }
    }
}

impl Procedure {
    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.values().flat_map(|block| &block.instructions)
    }

    pub fn instructions_mut(&mut self) -> impl Iterator<Item = &mut Instruction> {
        self.blocks.values_mut().flat_map(|block| &mut block.instructions)
    }

    /// Visits each definition and each use of a value.
    pub fn for_each_value_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        self.instructions_mut().for_each(|instruction| visit(&mut instruction.result));
        for block in self.blocks.values_mut() {
            block.for_each_operand_mut(|operand| {
                if let Operand::Value(value) = operand {
                    visit(value);
                }
            });
        }
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        self.blocks.values().for_each(|block| block.for_each_operand(&mut visit));
    }

    /// Whether any operand in any of its blocks passes the test.
    pub fn has_operand(&self, test: impl Fn(Operand) -> bool) -> bool {
        self.blocks.values().any(|block| block.has_operand(&test))
    }

    /// Whether any of its blocks ends in the step of a counted loop.
    pub fn has_counted_loop(&self) -> bool {
        self.blocks.values().any(|block| block.terminator.counter().is_some())
    }

    /// Visits each variable that is read or written by name, or whose address is taken.
    pub fn for_each_variable_mut(&mut self, mut visit: impl FnMut(&mut Variable)) {
        for block in self.blocks.values_mut() {
            for instruction in &mut block.instructions {
                if let Some(Place::Variable(variable)) = instruction.op.place_mut() {
                    visit(variable);
                }
            }
            block.for_each_operand_mut(|operand| {
                if let Operand::Address(Object::Variable(variable)) = operand {
                    visit(variable);
                }
            });
        }
    }

    /// Each call's callee and arguments.
    pub fn calls(&self) -> impl Iterator<Item = (Operand, &[Operand])> {
        self.instructions().filter_map(|instruction| match &instruction.op {
            Op::Call { callee, arguments } => Some((*callee, arguments.as_slice())),
            _ => None,
        })
    }

    /// Returns each run of locals that lie side by side, starting with the parameters.
    pub fn neighbourhoods(&self) -> impl Iterator<Item = &[LocalId]> {
        std::iter::once(&self.parameters).chain(&self.runs).map(Vec::as_slice)
    }

    /// If the procedure takes the address of a parameter, adds parameters until it has `count`, so
    /// that the address reaches every argument. Returns whether it added any.
    pub fn make_room_for_arguments(&mut self, count: usize) -> bool {
        let lacks_room = count > self.parameters.len() && self.addresses_a_parameter();
        while lacks_room && self.parameters.len() < count {
            let surplus = self.new_temporary();
            self.parameters.push(surplus);
        }
        lacks_room
    }

    fn addresses_a_parameter(&self) -> bool {
        self.has_operand(|operand| match operand {
            Operand::Address(Object::Variable(Variable::Local(local))) => {
                self.parameters.contains(&local)
            }
            _ => false,
        })
    }

    pub fn new_value(&mut self) -> Value {
        self.value_count += 1;
        Value::new(self.value_count as usize - 1)
    }

    pub fn new_temporary(&mut self) -> LocalId {
        self.locals.push(Local { location: self.location, ..Local::default() })
    }

    pub fn new_instruction(&mut self, op: Op, location: Location, scope: ScopeId) -> Instruction {
        Instruction { result: self.new_value(), op, location, scope }
    }

    /// Adds an instruction before the block's terminator, and gives its result.
    pub fn append(&mut self, block: BlockId, op: Op) -> Operand {
        let instruction =
            self.new_instruction(op, self.blocks[block].location, self.blocks[block].scope);
        let result = instruction.result;
        self.blocks[block].instructions.push(instruction);
        Operand::Value(result)
    }

    /// Calls `replace` on each instruction in order. It may edit the operation, or return an
    /// operand; the instruction is then deleted, and that operand replaces its result.
    pub fn replace_instructions(&mut self, mut replace: impl FnMut(&mut Op) -> Option<Operand>) {
        let mut replacements: Vec<Option<Operand>> = vec![None; self.value_count as usize];
        let substitute = |operand: &mut Operand, replacements: &[Option<Operand>]| {
            if let Operand::Value(value) = *operand {
                *operand = replacements[value.index()].unwrap_or(*operand);
            }
        };
        for block in self.blocks.values_mut() {
            block.instructions.retain_mut(|instruction| {
                instruction.op.for_each_operand_mut(|operand| substitute(operand, &replacements));
                let replacement = replace(&mut instruction.op);
                replacements[instruction.result.index()] = replacement;
                replacement.is_none()
            });
            if let Some(operand) = block.terminator.operand_mut() {
                substitute(operand, &replacements);
            }
        }
    }

    /// Replaces each instruction by whatever `expand` pushes onto the vector. To keep the
    /// instruction, `expand` must push it too.
    pub fn expand_instructions(
        &mut self,
        mut expand: impl FnMut(&mut Self, Instruction, &mut Vec<Instruction>),
    ) {
        for block in self.blocks.ids() {
            let original = std::mem::take(&mut self.blocks[block].instructions);
            let mut expanded = Vec::with_capacity(original.len());
            for instruction in original {
                expand(self, instruction, &mut expanded);
            }
            self.blocks[block].instructions = expanded;
        }
    }

    /// For use in [`Self::expand_instructions`]: pushes an instruction that has the location and
    /// scope of `original`, and gives its result.
    pub fn push_beside(
        &mut self,
        original: &Instruction,
        op: Op,
        expanded: &mut Vec<Instruction>,
    ) -> Operand {
        let instruction = self.new_instruction(op, original.location, original.scope);
        let result = instruction.result;
        expanded.push(instruction);
        Operand::Value(result)
    }

    /// Returns the blocks that are reachable from the entry or from `labels`, in reverse postorder.
    /// So each comes before its successors, except round a loop. Ties follow the source.
    pub fn blocks_in_order(&self, labels: &[BlockId]) -> Vec<BlockId> {
        let mut seen = self.blocks.map(|_| false);
        let mut order = Vec::new();
        for &root in std::iter::once(&BlockId::ENTRY).chain(labels) {
            let start = order.len();
            let mut path: Vec<(BlockId, Vec<BlockId>)> = Vec::new();
            let mut next = Some(root);
            loop {
                if let Some(block) = next.filter(|&block| !seen[block]) {
                    seen[block] = true;
                    path.push((block, self.blocks[block].terminator.successors()));
                }
                let Some((block, successors)) = path.last_mut() else { break };
                next = successors.pop();
                if next.is_none() {
                    order.push(*block);
                    path.pop();
                }
            }
            order[start..].reverse();
        }
        order
    }
}
