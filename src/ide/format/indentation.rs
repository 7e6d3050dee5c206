//! Decides the column at which each line starts, from where earlier tokens were placed.

use super::outline::{Node, Shape};
use crate::frontend::bcpl::syntax::token::{Kind, Lexeme};

const STEP: usize = 2;

/// Where a token has been put, and what surrounds it on its line.
#[derive(Clone, Copy)]
pub struct Placed {
    pub column: usize,
    pub width: usize,
    /// The column at which its line starts.
    pub margin: usize,
    /// Only section brackets, labels, THEN or ELSE come before it on its line.
    pub leads: bool,
    pub is_last: bool,
}

/// A node that has begun and not yet ended.
#[derive(Clone, Copy)]
struct Open {
    shape: Shape,
    end: u32,
    /// The column from which its later lines are measured.
    anchor: usize,
    /// It starts in the middle of a line, so it has its owner's anchor.
    hangs: bool,
    /// For a block, the column of its contents, and that of the commands under its latest CASE.
    contents: usize,
    under_case: Option<usize>,
}

/// A round or square bracket that has not been closed.
struct Bracket {
    /// The index in `open` of the construct that it belongs to.
    owner: Option<usize>,
    contents: usize,
    margin: usize,
}

/// The constructs around the current point of the text.
pub struct Nesting<'a> {
    /// The nodes that have not begun, in order.
    waiting: &'a [Node],
    /// The outermost comes first.
    open: Vec<Open>,
    brackets: Vec<Bracket>,
    /// The last token was the `->` of a conditional expression.
    follows_arrow: bool,
}

impl Shape {
    /// Whether lines inside it are indented from it, as opposed to from what encloses it.
    fn owns_lines(self) -> bool {
        !matches!(self, Self::Expression | Self::Pattern | Self::Selector)
    }
}

impl<'a> Nesting<'a> {
    pub fn new(nodes: &'a [Node]) -> Self {
        Self { waiting: nodes, open: Vec::new(), brackets: Vec::new(), follows_arrow: false }
    }

    /// Closes the nodes that end before `token`.
    pub fn advance_to(&mut self, token: Lexeme) {
        while self.open.pop_if(|open| open.end <= token.span.start).is_some() {}
    }

    /// The shape of the innermost node.
    pub fn innermost(&self) -> Option<Shape> {
        self.open.last().map(|open| open.shape)
    }

    /// The shape of the outermost node that begins with `token`.
    pub fn begun_by(&self, token: Lexeme) -> Option<Shape> {
        let mut nodes = self.waiting.iter().take_while(|node| node.span.start <= token.span.start);
        nodes.find(|node| node.span.start == token.span.start).map(|node| node.shape)
    }

    fn owner(&self) -> Option<usize> {
        self.open.iter().rposition(|open| open.shape.owns_lines())
    }

    /// The column for a line that starts with `token`.
    pub fn column_of(&self, token: Lexeme) -> usize {
        let Some(owner) = self.owner().map(|index| self.open[index]) else { return 0 };
        let begun = self.begun_by(token);
        let begins_command = begun.is_some_and(Shape::owns_lines);
        match (owner.shape, token.kind) {
            (Shape::Block, Kind::CloseSection) => owner.anchor,
            (Shape::Block, _) if begun == Some(Shape::Cases) => owner.contents,
            (Shape::Block, _) => owner.under_case.unwrap_or(owner.contents),
            (Shape::Cases | Shape::MatchItem, _) if begins_command => owner.anchor + STEP,
            (Shape::Cases | Shape::Labelled, _) if self.innermost() == Some(owner.shape) => {
                owner.anchor
            }
            (_, Kind::OpenSection | Kind::Repeat | Kind::RepeatWhile(_)) => owner.anchor,
            (_, Kind::Do | Kind::Else) if !owner.hangs => owner.anchor,
            (_, Kind::Dot) => owner.anchor + STEP,
            _ if begun.is_some_and(|shape| shape != Shape::Selector) => owner.anchor + STEP,
            _ => self.continuation(token, owner.anchor),
        }
    }

    /// The column for a comment or a directive that stands above `token`.
    pub fn column_above(&self, token: Lexeme) -> usize {
        match self.open.last() {
            Some(block) if token.kind == Kind::CloseSection => {
                block.under_case.unwrap_or(block.contents)
            }
            _ => self.column_of(token),
        }
    }

    /// The column for a line that continues an expression or a list. It lines up with the contents
    /// of the innermost bracket, or else with the start of the expression. The arms of a
    /// conditional are often long, so after `->` it goes only one step in.
    fn continuation(&self, token: Lexeme, anchor: usize) -> usize {
        let bracket = self.brackets.last().filter(|bracket| bracket.owner == self.owner());
        let expression = self.open.last().filter(|open| !open.shape.owns_lines());
        match (bracket, token.kind) {
            (Some(bracket), Kind::CloseRound | Kind::CloseSquare) => bracket.margin,
            (Some(bracket), _) if self.follows_arrow => bracket.margin + STEP,
            (Some(bracket), _) => bracket.contents,
            (None, _) if self.follows_arrow => anchor + STEP,
            (None, _) => expression.map_or(0, |it| it.anchor).max(anchor + STEP),
        }
    }

    /// Opens the nodes and the bracket that begin with `token`.
    pub fn place(&mut self, token: Lexeme, placed: Placed) {
        let followed_arrow = std::mem::replace(&mut self.follows_arrow, token.kind == Kind::Arrow);
        if followed_arrow && placed.column == placed.margin {
            self.continue_at(placed.column);
        }
        while let Some((node, rest)) = self.waiting.split_first()
            && node.span.start <= token.span.start
        {
            self.waiting = rest;
            if node.span.start == token.span.start {
                self.begin(node.shape, node.span.end, placed);
            }
        }
        let Placed { column, width, margin, is_last, .. } = placed;
        match (token.kind, self.open.last()) {
            (Kind::OpenSection, Some(list)) if list.shape == Shape::List => {
                self.begin(Shape::Block, list.end, placed)
            }
            (Kind::OpenRound | Kind::OpenSquare | Kind::OpenMethod, _) => {
                let contents = if is_last { margin + STEP } else { column + width };
                self.brackets.push(Bracket { owner: self.owner(), contents, margin });
            }
            (Kind::CloseRound | Kind::CloseSquare, _) => drop(self.brackets.pop()),
            _ => {}
        }
    }

    /// Makes the rest of the innermost bracket or expression line up at `column`.
    fn continue_at(&mut self, column: usize) {
        let owner = self.owner();
        match (self.brackets.last_mut().filter(|it| it.owner == owner), self.open.last_mut()) {
            (Some(bracket), _) => bracket.contents = column,
            (None, Some(open)) if !open.shape.owns_lines() => open.anchor = column,
            (None, _) => {}
        }
    }

    fn begin(&mut self, shape: Shape, end: u32, placed: Placed) {
        let Placed { column, width, margin, leads, is_last } = placed;
        let outer = self.owner().map_or(0, |index| self.open[index].anchor);
        let (anchor, contents) = match shape {
            // A bracket that ends a line of other things is closed under the start of that line.
            Shape::Block if is_last && column > margin => {
                let anchor = if outer == column { margin } else { outer };
                (anchor, anchor + STEP)
            }
            Shape::Block if is_last => (column, column + width.min(STEP) + 1),
            Shape::Block => (column, column + width + 1),
            _ if leads || !shape.owns_lines() => (column, column),
            _ => (outer, outer),
        };
        if let [.., block, cases] = self.open.as_mut_slice()
            && cases.shape == Shape::Cases
            && shape.owns_lines()
        {
            block.under_case = Some(column);
        }
        if let Some(block) = self.open.last_mut().filter(|_| shape == Shape::Cases) {
            block.under_case = Some(block.contents + STEP);
        }
        self.open.push(Open { shape, end, anchor, hangs: !leads, contents, under_case: None });
    }
}
