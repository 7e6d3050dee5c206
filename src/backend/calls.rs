//! Calls of procedures, of procedure values, of C functions and of primitives.
//!
//! No call goes through a mismatched signature. A direct call pads or drops arguments. A procedure
//! value is a handle, which indexes a table of functions that all take the same number of cells.

use super::code::Code;
use super::unit::{Unit, integer, is_light};
use super::{Built, symbols};
use crate::base::cell::Relation;
use crate::ir::runtime::{Fault, Function, Named};
use crate::ir::{CFunction, CType, External, Operand, Primitive, ProcedureId, Variable};
use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, PointerType};
use inkwell::values::{
    BasicMetadataValueEnum, BasicValueEnum, CallSiteValue, FunctionValue, IntValue, PointerValue,
};
use inkwell::{GlobalVisibility, IntPredicate};

/// Indirect calls with at most this many arguments have a table of their own. Most calls are short,
/// and should not be padded to the length of the few that are not.
const SHORT_CALL: usize = 4;
/// The least number of arguments that a C function of unknown type receives when it is called
/// through a value.
const UNTYPED_ARGUMENTS: usize = 10;

/// How many times larger the optimiser may make a recursive procedure's native frame. The
/// smallest has two words, and may gain the saved registers and what `layout::stacks` lets in.
const FRAME_GROWTH: i64 = 8;
/// Stands for the room that the runtime adds to every coroutine's stack, which must grow likewise.
const SPARE_STACK_CELLS: i64 = 512;

/// The tables for indirect calls: one for the short calls and one for the long, if there are any.
#[derive(Default)]
pub struct Tables<'ctx>(Vec<Table<'ctx>>);

/// An array of pointers to functions that each take `arity` cells, in the order of the handles.
struct Table<'ctx> {
    arity: usize,
    entries: PointerValue<'ctx>,
    entry_type: PointerType<'ctx>,
    count: usize,
}

impl<'ctx> Tables<'ctx> {
    /// Defines the tables that the program's indirect calls need, and their adapters.
    pub fn define(unit: &Unit<'_, 'ctx>) -> Built<Self> {
        let live = unit.prepared.reach.live_procedures();
        let indirect = live.flat_map(|id| unit.source.procedures[id].calls());
        let indirect = indirect
            .filter(|(callee, _)| !matches!(callee, Operand::Procedure(_) | Operand::External(_)));
        let (short, long): (Vec<_>, Vec<_>) =
            indirect.map(|(_, arguments)| arguments.len()).partition(|&n| n <= SHORT_CALL);
        let mut tables = Vec::new();
        for arity in [short, long].into_iter().filter_map(|lengths| lengths.into_iter().max()) {
            let functions = unit.callable_values().map(|callee| adapter(unit, callee, arity));
            let entries = functions
                .map(|f| Ok(f?.as_global_value().as_pointer_value()))
                .collect::<Built<Vec<_>>>()?;
            let entry_type = entries.first().map_or(unit.pointer, |entry| entry.get_type());
            let count = entries.len();
            let entries =
                unit.private_constant("procedure.values", entry_type.const_array(&entries));
            tables.push(Table { arity, entries, entry_type, count });
        }
        Ok(Self(tables))
    }
}

/// Returns a function that takes `arity` cells and calls `callee` with as many as it needs.
fn adapter<'ctx>(
    unit: &Unit<'_, 'ctx>,
    callee: Operand,
    arity: usize,
) -> Built<FunctionValue<'ctx>> {
    let for_speed = unit.options.level.favours_speed();
    let name = match callee {
        Operand::Procedure(id)
            if !for_speed && unit.source.procedures[id].parameters.len() == arity =>
        {
            return Ok(unit.functions[&id]);
        }
        Operand::Procedure(id) => unit.functions[&id].get_name().to_string_lossy().into_owned(),
        Operand::External(id) => symbols::printable(unit.source.externals[id].name()),
        _ => unreachable!("only procedures and externals are callable"),
    };
    let function =
        unit.add_function(&format!("{name}.entry"), unit.signature(arity), Linkage::Internal);
    if for_speed {
        // If the address of any internal function is taken, LLVM stops working out which variables
        // a call can change. So the adapter, whose address is taken, is external.
        function.set_linkage(Linkage::External);
        function.as_global_value().set_visibility(GlobalVisibility::Hidden);
    }
    let code = Code::begin(unit, function);
    let mut arguments: Vec<_> =
        function.get_param_iter().map(BasicValueEnum::into_int_value).collect();
    let result = match callee {
        Operand::Procedure(id) => code.call_with_cells(id, &arguments)?,
        Operand::External(id) => {
            arguments.resize(arity.max(UNTYPED_ARGUMENTS), unit.number(0));
            code.call_external(&unit.source.externals[id], &arguments)?
        }
        _ => unreachable!("only procedures and externals are callable"),
    };
    code.builder.build_return(Some(&result))?;
    Ok(function)
}

impl<'ctx> Code<'_, 'ctx> {
    /// Returns exactly `count` arguments, dropping the surplus or adding zeros.
    fn padded<T: Copy + From<IntValue<'ctx>>>(&self, arguments: &[T], count: usize) -> Vec<T> {
        let zeros = std::iter::repeat(self.unit.number(0).into());
        arguments.iter().copied().chain(zeros).take(count).collect()
    }

    /// Calls a procedure directly.
    pub fn call_procedure(
        &self,
        id: ProcedureId,
        arguments: &[BasicMetadataValueEnum<'ctx>],
    ) -> Built<IntValue<'ctx>> {
        let function = self.unit.functions[&id];
        let arguments = self.padded(arguments, function.count_params() as usize);
        Ok(self.result_of(self.builder.build_call(function, &arguments, "")?))
    }

    /// Finishes a call of one of the program's procedures, and returns its result.
    fn result_of(&self, call: CallSiteValue<'ctx>) -> IntValue<'ctx> {
        // The callee is not a C library function, whatever its name. The attribute goes on the
        // call, because on the function it would stop LLVM from learning from the body.
        call.add_attribute(AttributeLoc::Function, self.unit.attribute("nobuiltin"));
        call.try_as_basic_value().unwrap_basic().into_int_value()
    }

    pub fn call_with_cells(
        &self,
        id: ProcedureId,
        cells: &[IntValue<'ctx>],
    ) -> Built<IntValue<'ctx>> {
        self.call_procedure(id, &cells.iter().map(|&cell| cell.into()).collect::<Vec<_>>())
    }

    /// Calls the procedure that a handle stands for, or faults if there is none. If the handle was
    /// read from a global, `global` gives its number, so that the fault can name it.
    ///
    /// It first tests for the tiny procedures that expect this many arguments, which LLVM inlines.
    /// Light code does not, because it could then not be compiled apart from the program.
    pub fn call_value(
        &self,
        handle: IntValue<'ctx>,
        arguments: &[IntValue<'ctx>],
        global: Option<i32>,
    ) -> Built<IntValue<'ctx>> {
        let (build, unit) = (&self.builder, self.unit);
        let mut tiny = unit.layout.tiny_values.clone();
        tiny.retain(|&id| unit.source.procedures[id].parameters.len() == arguments.len());
        if tiny.is_empty() || !unit.options.level.favours_speed() || is_light(self.function) {
            return self.call_through_table(handle, arguments, global);
        }
        let join = self.next_block("called");
        let mut results = Vec::new();
        for id in tiny {
            let own = unit.constant(Operand::Procedure(id)).expect("each value has a handle");
            let (other, direct) = (self.next_block("not.tiny"), self.next_block("tiny"));
            let is_it = self.compare(Relation::Equal, handle, unit.number(own))?;
            build.build_conditional_branch(is_it, direct, other)?;
            build.position_at_end(direct);
            results.push((self.call_with_cells(id, arguments)?, direct));
            build.build_unconditional_branch(join)?;
            build.position_at_end(other);
        }
        results.push((self.call_through_table(handle, arguments, global)?, self.current_block()));
        build.build_unconditional_branch(join)?;
        build.position_at_end(join);
        let result = build.build_phi(unit.cell, "")?;
        results.iter().for_each(|(value, block)| result.add_incoming(&[(value, *block)]));
        Ok(result.as_basic_value().into_int_value())
    }

    fn call_through_table(
        &self,
        handle: IntValue<'ctx>,
        arguments: &[IntValue<'ctx>],
        global: Option<i32>,
    ) -> Built<IntValue<'ctx>> {
        let (build, unit) = (&self.builder, self.unit);
        let mut tables = unit.tables.0.iter();
        let table =
            tables.find(|table| table.arity >= arguments.len()).expect("each call has a table");
        let index = build.build_int_sub(handle, unit.number(unit.first_procedure_handle()), "")?;
        let is_bad = build.build_int_compare(
            IntPredicate::UGE,
            index,
            unit.number(table.count as i64),
            "",
        )?;
        let report = self.aside("not.a.procedure", || {
            let name = global.map(|number| symbols::printable(&unit.source.globals[&number].name));
            if let Some(number) = global {
                let unset_value = unit.source.unset_value(Variable::Global(number));
                let unset =
                    self.aside("unset", || self.fault(Fault::UnsetGlobal, name.as_deref()))?;
                self.leave_if(
                    self.compare(Relation::Equal, handle, unit.number(unset_value))?,
                    unset,
                )?;
            }
            self.fault(Fault::BadCall, name.as_deref())
        })?;
        self.leave_if(is_bad, report)?;
        // SAFETY: one index suits any element type.
        let entry = unsafe { build.build_gep(table.entry_type, table.entries, &[index], "")? };
        let function = build.build_load(table.entry_type, entry, "")?.into_pointer_value();
        let arguments: Vec<_> =
            self.padded(arguments, table.arity).into_iter().map(Into::into).collect();
        let call =
            build.build_indirect_call(unit.signature(table.arity), function, &arguments, "")?;
        Ok(self.result_of(call))
    }

    /// Calls a C function, or builds a primitive in line.
    pub fn call_external(
        &self,
        external: &External,
        arguments: &[IntValue<'ctx>],
    ) -> Built<IntValue<'ctx>> {
        match external {
            External::Typed(function) if function.symbol == Function::ContextCreate.name() => {
                self.call_c(function, &self.with_room_for_inlining(arguments)?)
            }
            External::Typed(function) => self.call_c(function, arguments),
            External::Primitive(primitive) => self.primitive(*primitive, arguments),
            External::Bulk(bulk) => self.bulk(bulk, arguments),
            External::Flag(_) => unreachable!("the link replaces each test of a flag"),
            External::Import(_) => unreachable!("the link replaces each import"),
            External::Check { test, report } => self.check(*test, report, arguments),
            External::Untyped { symbol } => {
                // When every argument is a word, a variadic call suits both variadic and ordinary
                // functions.
                let function = CFunction {
                    symbol: symbol.clone(),
                    result: Some(CType::Word),
                    parameters: vec![CType::Word; arguments.len()],
                    fixed_parameters: self
                        .unit
                        .options
                        .target
                        .runs_commands
                        .then_some(arguments.len()),
                };
                self.call_c(&function, arguments)
            }
        }
    }

    /// Enlarges the size, which is the first argument, that a new coroutine's native stack is made
    /// for. Inlining can make a frame several times larger, and a program that fits unoptimised
    /// must still fit. Only a 64-bit system has the address space to spare.
    fn with_room_for_inlining(&self, arguments: &[IntValue<'ctx>]) -> Built<Vec<IntValue<'ctx>>> {
        let (unit, options) = (self.unit, self.unit.options);
        let mut arguments = arguments.to_vec();
        let has_room = options.target.hosted && options.target.pointer_bits == u64::BITS;
        if let Some(cells) = arguments.first_mut().filter(|_| has_room && options.level.optimises())
        {
            let least = self.builder.build_int_add(*cells, unit.number(SPARE_STACK_CELLS), "")?;
            *cells = self.builder.build_int_mul(least, unit.number(FRAME_GROWTH), "")?;
        }
        Ok(arguments)
    }

    /// Builds a primitive. Missing arguments are 0.
    fn primitive(
        &self,
        primitive: Primitive,
        arguments: &[IntValue<'ctx>],
    ) -> Built<IntValue<'ctx>> {
        let zero = self.unit.number(0);
        let [first, second, third, fourth] =
            [0, 1, 2, 3].map(|at| arguments.get(at).copied().unwrap_or(zero));
        let register = |bits| self.device_slot(first, integer(self.unit.context, bits));
        match primitive {
            Primitive::MulDiv => self.multiply_and_divide([first, second, third]),
            Primitive::Reciprocal => self.reciprocal(first),
            Primitive::DivideByReciprocal => {
                self.divide_by_reciprocal([first, second, third, fourth])
            }
            Primitive::SwitchStacks => self.switch_stacks([first, second, third]),
            Primitive::ReadDevice { bits } => self.read(register(bits)?),
            Primitive::WriteDevice { bits } => self.write(register(bits)?, second).map(|()| zero),
            Primitive::Below => {
                let is_below =
                    self.builder.build_int_compare(IntPredicate::ULT, first, second, "")?;
                self.resize(is_below, self.unit.cell)
            }
            Primitive::MultiplyHigh => self.multiply_high(first, second),
            Primitive::DividePair => self.divide_unsigned(first, second, third),
            Primitive::SquareRoot => self.square_root(first),
            Primitive::Site | Primitive::Files => unreachable!("the link answers for sites"),
            Primitive::Statics => unreachable!("the optimiser lists the statics"),
            Primitive::Parameters => unreachable!("the optimiser counts the parameters"),
            Primitive::Global => unreachable!("the link replaces each use of a global's number"),
        }
    }

    /// Calls a C function, converting its arguments from cells and its result to one.
    fn call_c(&self, function: &CFunction, arguments: &[IntValue<'ctx>]) -> Built<IntValue<'ctx>> {
        let unit = self.unit;
        let fixed =
            &function.parameters[..function.fixed_parameters.unwrap_or(function.parameters.len())];
        let types: Vec<BasicMetadataTypeEnum<'ctx>> =
            fixed.iter().map(|&kind| self.c_type(kind).into()).collect();
        let is_variadic = function.fixed_parameters.is_some();
        let signature = match function.result {
            Some(kind) => self.c_type(kind).fn_type(&types, is_variadic),
            None => unit.context.void_type().fn_type(&types, is_variadic),
        };
        let cells = self.padded(arguments, function.parameters.len());
        let converted =
            cells.into_iter().zip(&function.parameters).map(|(cell, &kind)| self.to_c(cell, kind));
        let converted = converted.collect::<Built<Vec<_>>>()?;
        // The call goes through a pointer, because two declarations of one symbol may give it
        // different types.
        let callee =
            unit.c_function(&symbols::printable(&function.symbol), signature).as_global_value();
        let call = self.builder.build_indirect_call(
            signature,
            callee.as_pointer_value(),
            &converted,
            "",
        )?;
        for (position, _) in
            (0..).zip(&function.parameters).filter(|(_, kind)| **kind == CType::Int)
        {
            call.add_attribute(AttributeLoc::Param(position), unit.attribute("signext"));
        }
        match call.try_as_basic_value().basic() {
            None => Ok(unit.number(0)),
            Some(BasicValueEnum::PointerValue(pointer)) => self.address_of(pointer),
            Some(BasicValueEnum::FloatValue(float)) => {
                self.cell_of(self.builder.build_float_cast(float, self.float_type(), "")?)
            }
            Some(integer) => self.resize(integer.into_int_value(), unit.cell),
        }
    }

    fn c_type(&self, kind: CType) -> BasicTypeEnum<'ctx> {
        let unit = self.unit;
        match kind {
            CType::Int => integer(unit.context, unit.options.target.int_bits).into(),
            CType::Word => unit.word.into(),
            CType::Float => unit.context.f32_type().into(),
            CType::Double => unit.context.f64_type().into(),
            CType::Pointer => unit.pointer.into(),
        }
    }

    /// Converts a cell to a C argument.
    fn to_c(&self, cell: IntValue<'ctx>, kind: CType) -> Built<BasicMetadataValueEnum<'ctx>> {
        Ok(match self.c_type(kind) {
            BasicTypeEnum::PointerType(_) => self.pointer_to(cell)?.into(),
            BasicTypeEnum::FloatType(float) => {
                self.builder.build_float_cast(self.float_of(cell)?, float, "")?.into()
            }
            integer => self.resize(cell, integer.into_int_type())?.into(),
        })
    }
}
