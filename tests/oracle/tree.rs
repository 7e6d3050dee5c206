//! The tree of a generated program. It shares nothing with the compiler's own syntax or IR.

/// The cells for which a program is written.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub bits: u32,
    pub big_endian: bool,
}

impl Word {
    pub fn max(self) -> i64 {
        ((1_i128 << (self.bits - 1)) - 1) as i64
    }

    pub fn min(self) -> i64 {
        -self.max() - 1
    }

    /// The cell that is congruent to `number`.
    pub fn wrap(self, number: i128) -> i64 {
        let min = i128::from(self.min());
        ((number - min).rem_euclid(1 << self.bits) + min) as i64
    }

    pub fn byte_bits(self) -> u32 {
        if self.bits == 36 { 9 } else { 8 }
    }

    pub fn bytes(self) -> i64 {
        i64::from(self.bits / self.byte_bits())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Classic,
    Modern,
    Tx2,
}

/// Names cells that lie side by side: a run of LETs, parameters, globals or statics.
pub type Area = usize;

/// The area whose one cell is the library's WRCH.
pub const WRCH_AREA: Area = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub area: Area,
    pub index: usize,
}

#[derive(Clone)]
pub struct Program {
    pub word: Word,
    pub dialect: Dialect,
    /// Each area's name, which is also that of its first cell.
    pub area_names: Vec<String>,
    pub outer_cells: Vec<OuterCells>,
    /// The last is START.
    pub procedures: Vec<Procedure>,
    /// It calls [`Routine::Inside`] or [`Routine::Outside`].
    pub has_carriers: bool,
}

#[derive(Clone)]
pub enum OuterCells {
    /// A cell that is not `named` is a gap in the GLOBAL declaration.
    Globals {
        area: Area,
        first: usize,
        named: Vec<bool>,
    },
    Statics {
        area: Area,
        values: Vec<i64>,
    },
}

#[derive(Clone)]
pub struct Procedure {
    pub name: Area,
    pub global: Option<usize>,
    /// It is in a section before START's, and so knows only globals.
    pub in_earlier_section: bool,
    pub parameters: Area,
    pub parameter_count: usize,
    pub is_function: bool,
    pub body: Block,
}

#[derive(Clone, Default)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub commands: Vec<Command>,
}

#[derive(Clone)]
pub enum Declaration {
    /// One LET if `joined`, and otherwise a LET for each cell.
    Cells {
        area: Area,
        values: Vec<Expression>,
        joined: bool,
    },
    Vector {
        area: Area,
        cells: i64,
    },
}

#[derive(Clone)]
pub enum Command {
    Nothing,
    Assign(Expression, Expression),
    Update(Operator, Expression, Expression),
    Call(Expression),
    Test(Expression, Block, Block),
    While(Expression, Block),
    RepeatWhile(Block, Expression),
    For {
        counter: Area,
        from: Expression,
        to: Expression,
        step: i64,
        body: Block,
    },
    /// An arm without a constant is the DEFAULT.
    Switch(Expression, Vec<(Option<i64>, Block)>),
    Block(Block),
    Label(usize),
    Goto(Expression),
    Resultis(Expression),
    Break,
    Loop,
    Endcase,
    Return,
    Finish,
}

#[derive(Clone)]
pub enum Expression {
    Number(i64),
    Name(Variable),
    Label(usize),
    Library(Routine),
    /// The first field tells equal constants apart.
    Table(usize, Vec<i64>),
    Text(usize, String),
    AddressOf(Box<Expression>),
    Indirect(Box<Expression>),
    Subscript(Box<Expression>, Box<Expression>),
    Byte(Box<Expression>, Box<Expression>),
    /// In the TX-2 dialect a half or a quarter, which is read with its sign.
    Field {
        size: u32,
        shift: u32,
        offset: i64,
        vector: Box<Expression>,
    },
    Negate(Box<Expression>),
    Abs(Box<Expression>),
    Not(Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
    Conditional(Box<[Expression; 3]>),
    Call(Box<Expression>, Vec<Expression>),
    Valof(Block),
    /// The cell that spells the number.
    Bits(Real),
    Fix(Real),
    RealRelation(Operator, [Real; 2]),
}

/// A floating-point expression.
#[derive(Clone)]
pub enum Real {
    Float(Box<Expression>),
    /// The number that a variable's bits spell.
    Spelt(Variable),
    Negate(Box<Real>),
    Abs(Box<Real>),
    Binary(Operator, Box<[Real; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Eqv,
    Neqv,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    Aptovec,
    Freevec,
    Getvec,
    /// This and `Outside` call their first argument with the rest, by way of `carriers.b`.
    Inside,
    Level,
    Longjump,
    Outside,
    Wrch,
    Writef,
}

/// As many as `carriers.b` passes on.
pub const MOST_CARRIED_ARGUMENTS: usize = 4;

impl From<i64> for Expression {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl From<Variable> for Expression {
    fn from(variable: Variable) -> Self {
        Self::Name(variable)
    }
}

impl From<Routine> for Expression {
    fn from(routine: Routine) -> Self {
        Self::Library(routine)
    }
}

impl From<Vec<Command>> for Block {
    fn from(commands: Vec<Command>) -> Self {
        Self { declarations: Vec::new(), commands }
    }
}

pub fn first_of(area: Area) -> Variable {
    Variable { area, index: 0 }
}

impl Operator {
    pub fn of(self, left: impl Into<Expression>, right: impl Into<Expression>) -> Expression {
        Expression::Binary(self, Box::new(left.into()), Box::new(right.into()))
    }
}

pub fn plus(left: impl Into<Expression>, constant: i64) -> Expression {
    match constant {
        0 => left.into(),
        1.. => Operator::Add.of(left, constant),
        _ => Operator::Subtract.of(left, -constant),
    }
}

pub fn subscript(vector: impl Into<Expression>, index: impl Into<Expression>) -> Expression {
    Expression::Subscript(Box::new(vector.into()), Box::new(index.into()))
}

pub fn indirect(address: impl Into<Expression>) -> Expression {
    Expression::Indirect(Box::new(address.into()))
}

pub fn byte(vector: impl Into<Expression>, index: impl Into<Expression>) -> Expression {
    Expression::Byte(Box::new(vector.into()), Box::new(index.into()))
}

pub fn address_of(place: impl Into<Expression>) -> Expression {
    Expression::AddressOf(Box::new(place.into()))
}

pub fn conditional(
    condition: Expression,
    then: impl Into<Expression>,
    otherwise: impl Into<Expression>,
) -> Expression {
    Expression::Conditional(Box::new([condition, then.into(), otherwise.into()]))
}

pub fn call(callee: impl Into<Expression>, arguments: Vec<Expression>) -> Expression {
    Expression::Call(Box::new(callee.into()), arguments)
}

pub fn assign(target: impl Into<Expression>, value: impl Into<Expression>) -> Command {
    Command::Assign(target.into(), value.into())
}

pub fn increase(variable: Variable, amount: i64) -> Command {
    assign(variable, plus(variable, amount))
}

pub fn when(condition: Expression, command: Command) -> Command {
    Command::Test(condition, vec![command].into(), Block::default())
}

/// A block that declares the cells of `area`.
pub fn with_cells(area: Area, values: Vec<Expression>, commands: Vec<Command>) -> Command {
    let declarations = vec![Declaration::Cells { area, values, joined: false }];
    Command::Block(Block { declarations, commands })
}

pub fn count_up(
    counter: Area,
    from: impl Into<Expression>,
    to: impl Into<Expression>,
    body: Vec<Command>,
) -> Command {
    Command::For { counter, from: from.into(), to: to.into(), step: 1, body: body.into() }
}
