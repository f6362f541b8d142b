//! `--set`, which gives values to the constants of a file.

use std::path::Path;

use super::console::{CommandError, CommandResult, Console};
use crate::base::diagnostic::Diagnostics;
use crate::base::source::Names;
use crate::format::FileKind;
use crate::format::reader::Setting;
use crate::language::syntax::ast::Item;
use crate::language::syntax::parse;

#[derive(clap::Args, Default)]
pub struct SetArgs {
    /// Values for the constants of a .tta, .xml, .xta or .jani file, as N=5,T=100
    #[arg(long, value_name = "VALUES", value_delimiter = ',', value_parser = parse_setting)]
    pub set: Vec<Setting>,
}

fn parse_setting(text: &str) -> Result<Setting, String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE")?;
    Ok(Setting { name: name.trim().to_owned(), value: value.trim().to_owned() })
}

impl SetArgs {
    /// The text of a file. That of tiles has the new values in it, and the other readers take them by themselves.
    pub fn read(&self, path: &Path, console: &Console) -> CommandResult<(FileKind, String)> {
        let text = console.read(path)?;
        let kind = FileKind::of(path, &text);
        match kind {
            _ if self.set.is_empty() => Ok((kind, text)),
            FileKind::Tiles => Ok((kind, self.in_tiles(path, text, console)?)),
            FileKind::Labelled(..) => {
                Err(CommandError::Usage(format!("a file of {} has no constants for --set", kind.name())))
            }
            _ => Ok((kind, text)),
        }
    }

    fn in_tiles(&self, path: &Path, text: String, console: &Console) -> CommandResult<String> {
        let (_, source) = console.source(path, text)?;
        let mut names = Names::default();
        let file = parse(&source, &mut names, &mut Diagnostics::default());
        let mut text = source.text.clone();
        if file.damaged {
            return Ok(text);
        }
        let mut unused = Vec::from_iter(&self.set);
        for item in file.items.iter().rev() {
            let Item::Const(constant) = item else { continue };
            let Some(place) = unused.iter().position(|setting| setting.name == names[constant.name.symbol]) else {
                continue;
            };
            let Setting { name, value } = unused.remove(place);
            let number: i64 =
                value.parse().map_err(|_| CommandError::Usage(format!("`{name}` takes a whole number")))?;
            text.replace_range(source.range(constant.span), &format!("const {name} = {number};"));
        }
        match unused.first() {
            Some(stray) => {
                Err(CommandError::Usage(format!("the file has no constant `{}` outside its tiles", stray.name)))
            }
            None => Ok(text),
        }
    }
}
