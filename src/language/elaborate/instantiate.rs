//! Making a tile from its definition, once for each distinct list of arguments.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::frame::Frame;
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::model::{Arg, Body, Direction, Tile, TileId};
use crate::language::syntax::ast::{self, Block, ExprId, Role, StatementKind, TileBody};

type Args = SmallVec<[Arg; 2]>;

/// What a body's statements say before any is evaluated.
#[derive(Default)]
pub struct Survey {
    first_location: Option<Span>,
    first_instance: Option<Span>,
    has_input: bool,
    pub damaged: bool,
    /// Whether it declares a variable, a channel, weak time, a process or a clock with indices.
    has_structure: bool,
}

impl Survey {
    pub fn of(block: &Block) -> Survey {
        let mut survey = Survey::default();
        block.walk(&mut |statement| {
            survey.has_structure |= match &statement.kind {
                StatementKind::Clocks(names) => names.iter().any(|name| !name.indices.is_empty()),
                StatementKind::Variable(_)
                | StatementKind::Channels(..)
                | StatementKind::WeakTime
                | StatementKind::Process(_) => true,
                _ => false,
            };
            let (first, role) = match &statement.kind {
                StatementKind::Location(location) => (&mut survey.first_location, Some(location.role)),
                StatementKind::Export(export) => (&mut survey.first_instance, Some(export.role)),
                StatementKind::Let(_) => (&mut survey.first_instance, None),
                other => return survey.damaged |= matches!(other, StatementKind::Error),
            };
            first.get_or_insert(statement.span);
            survey.has_input |= role == Some(Role::In);
        });
        survey
    }
}

impl<'a> Elaborator<'a> {
    fn users_definitions(&self) -> Vec<usize> {
        (0..self.definitions.len())
            .filter(|index| !self.modules[self.definitions[*index].module].source.built_in)
            .collect()
    }

    /// These come first, so that their faults are not blamed on a line that uses them.
    pub(super) fn tiles_without_parameters(&mut self) {
        for definition in self.users_definitions() {
            if self.definitions[definition].tile.params.is_empty() {
                self.instantiate(definition, Args::new()).ok();
            }
        }
    }

    pub(super) fn tiles_never_used(&mut self) {
        for definition in self.users_definitions() {
            if self.definitions[definition].tiles.is_empty() {
                let args = self.definitions[definition].tile.params.iter().map(|_| Arg::Unknown).collect();
                self.instantiate(definition, args).ok();
            }
        }
    }

    /// The tile that `Name(args)` stands for. With faulty arguments it still has its ports.
    pub(super) fn call(
        &mut self,
        frame: &mut Frame,
        definition: usize,
        args: &[ExprId],
        span: Span,
    ) -> Evaluated<TileId> {
        let tile = self.definitions[definition].tile;
        let args: Args = if args.len() == tile.params.len() {
            tile.params.iter().zip(args).map(|(param, arg)| self.argument(frame, param, *arg)).collect()
        } else {
            let plural = if tile.params.len() == 1 { "" } else { "s" };
            let message = format!("`{}` takes {} argument{plural}", self.name(tile.name.symbol), tile.params.len());
            let diagnostic = type_error(message, span, format!("{} given", args.len()));
            frame.fail(self.report(diagnostic.at(tile.name.span, "declared here")));
            tile.params.iter().map(|_| Arg::Unknown).collect()
        };
        let in_users_file = !self.modules[frame.module].source.built_in;
        self.calls.extend(in_users_file.then_some(span));
        let id = self.instantiate(definition, args);
        self.calls.truncate(self.calls.len() - usize::from(in_users_file));
        let tile = &self.program[id?];
        frame.sound &= tile.sound;
        frame.mu_use = frame.mu_use.or(tile.mu_use);
        frame.price_use = frame.price_use.or(tile.price_use);
        frame.branch_use = frame.branch_use.or(tile.branch_use);
        frame.is_beyond_the_paper |= tile.is_beyond_the_paper;
        id
    }

    fn argument(&mut self, frame: &mut Frame, param: &ast::Param, id: ExprId) -> Arg {
        let arg = self.term(frame, id).and_then(|term| {
            let wanted = match (self.name(param.type_name.symbol), term) {
                ("int", Scalar::Number(value)) if value.as_whole().is_some() => return Ok(Arg::Int(value.numerator())),
                ("cmp", Scalar::Operator(op)) => return Ok(Arg::Cmp(op)),
                ("int", _) => "a whole number",
                ("cmp", _) => "a comparison operator, such as `<`",
                _ => return Err(Poisoned),
            };
            let message = format!("`{}` must be {wanted}", self.name(param.name.symbol));
            let diagnostic =
                type_error(message, self.ast(frame.module)[id].span, format!("this is {}", term.describe()));
            Err(self.report(diagnostic.at(param.name.span.to(param.type_name.span), "declared here")))
        });
        frame.keep(arg).unwrap_or(Arg::Unknown)
    }

    fn instantiate(&mut self, definition: usize, args: Args) -> Evaluated<TileId> {
        let hash = FxBuildHasher.hash_one(&args);
        let is_same = |(stored, id): &(u64, TileId)| *stored == hash && self.program[*id].args == args;
        if let Some((_, id)) = self.definitions[definition].tiles.find(hash, is_same) {
            return Ok(*id);
        }
        let module = self.definitions[definition].module;
        let tile = self.definitions[definition].tile;
        if self.definitions[definition].contains_itself {
            return Err(Poisoned);
        }
        self.spend(4, tile.name.span)?;
        let id = self.nested(tile.name.span, |this| this.build(module, tile, args))?;
        self.definitions[definition].tiles.insert_unique(hash, (hash, id), |(hash, _)| *hash);
        Ok(id)
    }

    fn build(&mut self, module: usize, tile: &'a ast::Tile, args: Args) -> TileId {
        let mut frame = Frame::new(module);
        for (param, arg) in tile.params.iter().zip(&args) {
            self.bind_parameter(&mut frame, param, *arg);
        }
        let body = match &tile.body {
            TileBody::Block(block) => self.body(&mut frame, tile, block),
            TileBody::Alias(call) => {
                let definition = self.definition(&frame, call.tile, &[]);
                let target = definition.and_then(|definition| self.call(&mut frame, definition, &call.args, call.span));
                frame.keep(target).map_or(Body::Missing, |target| Body::Alias(self.program.resolve(target)))
            }
        };
        let ports_known = match body {
            Body::Alias(target) => self.program[target].ports_known,
            Body::Missing => false,
            _ => frame.sound || !frame.damaged && frame.doubtful.is_empty(),
        };
        let id = TileId(self.program.tiles.len() as u32);
        let Frame { sound, mu_use, price_use, branch_use, is_beyond_the_paper, .. } = frame;
        let name = tile.name;
        let declared = Box::default();
        let used_at = self.used_at();
        self.program.tiles.push(Tile {
            name,
            args,
            body,
            declared,
            used_at,
            sound,
            ports_known,
            mu_use,
            price_use,
            branch_use,
            is_beyond_the_paper,
        });
        if let (TileBody::Block(block), true) = (&tile.body, ports_known) {
            if self.program.port_count(id, Direction::In) == 0 {
                self.no_input(tile);
                self.program.tiles[id.index()].sound = false;
                self.program.tiles[id.index()].ports_known = false;
            } else {
                self.program.tiles[id.index()].declared = self.declared_weights(&mut frame, block, id);
            }
        }
        id
    }

    fn bind_parameter(&mut self, frame: &mut Frame, param: &ast::Param, arg: Arg) {
        let type_name = self.name(param.type_name.symbol);
        if type_name != "int" && type_name != "cmp" {
            let diagnostic = Diagnostic::new(Code::Syntax, format!("expected `int` or `cmp`, found `{type_name}`"));
            frame.fail(self.report(diagnostic.at(param.type_name.span, "unexpected")));
        }
        let value = match arg {
            Arg::Int(value) => Ok(Scalar::Number(Rational::whole(value))),
            Arg::Cmp(op) => Ok(Scalar::Operator(op)),
            Arg::Unknown => Err(Poisoned),
        };
        self.bind(frame, param.name, value);
    }

    fn body(&mut self, frame: &mut Frame, tile: &ast::Tile, block: &'a Block) -> Body {
        let survey = Survey::of(block);
        frame.damaged = survey.damaged;
        frame.sound &= !survey.damaged;
        if let (Some(location), Some(instance)) = (survey.first_location, survey.first_instance) {
            let diagnostic =
                type_error("one tile cannot declare both locations and instances", instance, "an instance")
                    .at(location, "a location")
                    .hint("move the locations into a basic tile of their own");
            frame.fail(self.report(diagnostic));
            return Body::Missing;
        }
        if !survey.has_input && !survey.damaged {
            frame.fail(self.no_input(tile));
            frame.damaged = true;
        }
        match (survey.first_location, survey.first_instance) {
            (Some(_), _) => Body::Basic(self.basic_tile(frame, block, survey.has_structure)),
            (_, Some(_)) => Body::Composite(self.composite(frame, block)),
            _ => Body::Missing,
        }
    }

    fn no_input(&mut self, tile: &ast::Tile) -> Poisoned {
        let message = format!("the tile `{}` has no input", self.name(tile.name.symbol));
        self.report(Diagnostic::new(Code::Port, message).at(tile.name.span, "").hint("declare one with `in`"))
    }
}
