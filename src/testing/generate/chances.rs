//! Random probabilistic models. No plan is needed, since nearly each graph has an answer that a checker can get wrong.

use std::path::Path;

use super::recipe::{Recipe, Shape};
use crate::base::number::Random;
use crate::language::model::Property;
use crate::oracle::compile::Compilation;
use crate::question::Answer;

/// A tile that a model can use.
struct Drawn {
    call: String,
    /// Empty for one of the standard library.
    declaration: String,
    outputs: Vec<String>,
}

fn compile(text: String) -> Compilation {
    Compilation::new(Path::new("generated.tta"), text, Property::Reach)
}

/// Where it can be had, one end of its chances is neither 0 nor 1.
pub fn model(recipe: &Recipe, random: &mut Random) -> Result<Compilation, String> {
    const ATTEMPTS: usize = 8;
    if recipe.library.is_some() || recipe.parameters.is_some_and(|count| count > 0) {
        return Err("a probabilistic model is not drawn with --from or --parameters".to_owned());
    }
    let most = *random.pick(&[1, 3, 5, 8, 12, 20]);
    let count = recipe.tiles.unwrap_or_else(|| random.between(1, most)) as usize;
    let mut outcome = Err(String::new());
    for _ in 0..ATTEMPTS {
        let largest = recipe.max_constant.unwrap_or_else(|| *random.pick(&[2, 3, 3, 5, 5, 10, 1_000, 50_000_000]));
        let pool = Vec::from_iter((0..count.min(4)).map(|index| tile(&format!("T{index}"), largest, random)));
        let shape = recipe.shape.unwrap_or_else(|| *random.pick(&[Shape::Tree, Shape::Dag, Shape::Cyclic]));
        let compilation = compile(text(&pool, count, shape, random));
        let answer = compilation.models().next().map(|model| model.answer.value.clone());
        match answer.filter(|_| !compilation.has_errors()) {
            Some(Answer::Chances(chances)) if chances.min.is_int() && chances.max.is_int() => outcome = Ok(compilation),
            Some(_) => return Ok(compilation),
            None => {
                outcome = outcome
                    .map_err(|_| format!("the generated model does not compile:\n{}", compilation.rendered_errors()))
            }
        }
    }
    outcome
}

fn text(pool: &[Drawn], count: usize, shape: Shape, random: &mut Random) -> String {
    let tiles = Vec::from_iter((0..count).map(|index| pool.get(index).unwrap_or_else(|| random.pick(pool))));
    let mut text = "use std::*;\n\n".to_owned();
    text.extend(pool.iter().map(|tile| tile.declaration.as_str()));
    text += "probabilistic model Generated {\n";
    text.extend(tiles.iter().enumerate().map(|(index, tile)| format!("    let t{index} = {};\n", tile.call)));
    text += "    let won = Accept;\n    let lost = Pass;\n    start -> t0;\n";
    for (index, tile) in tiles.iter().enumerate() {
        let next = if index + 1 < count { format!("t{}", index + 1) } else { "won".to_owned() };
        for (place, output) in tile.outputs.iter().enumerate() {
            // Near ones, so that cycles stay short and fractions small.
            let near = match shape {
                Shape::Tree => count,
                Shape::Cyclic if random.chance(50) => index.saturating_sub(random.below(3)),
                Shape::Dag | Shape::Cyclic => index + 1 + random.below(3),
            };
            let other = if near < count && random.chance(70) {
                format!("t{near}")
            } else {
                random.pick(&["won", "lost", "lost"]).to_string()
            };
            let targets = match place {
                0 if other != next && random.chance(15) => vec![&next, &other],
                0 => vec![&next],
                _ => vec![&other],
            };
            text.extend(targets.iter().map(|target| format!("    t{index}.{output} -> {target};\n")));
        }
    }
    text + "}\n"
}

/// An invented tile if one of a few compiles, and now and then one of the standard library.
fn tile(name: &str, largest: u64, random: &mut Random) -> Drawn {
    const ATTEMPTS: usize = 6;
    let outputs = ["o0", "o1"].map(str::to_owned).to_vec();
    let attempts = if largest == 0 || random.chance(20) { 0 } else { ATTEMPTS };
    for _ in 0..attempts {
        let declaration = Inventor::new(largest, random).tile(name);
        let model = format!("probabilistic model M {{ let t = {name}; start -> t; t.o0 -> Accept; t.o1 -> Accept; }}");
        if compile(format!("use std::Accept; {declaration}{model}")).diagnostics.is_empty() {
            return Drawn { call: name.to_owned(), declaration, outputs };
        }
    }
    let call = format!("Coin({}, {})", random.pick(&[1, 1, 2, 3, 5, 1_000]), random.between(1, 5));
    Drawn { call, declaration: String::new(), outputs: ["heads", "tails"].map(str::to_owned).to_vec() }
}

struct Inventor<'a> {
    random: &'a mut Random,
    /// The bounds that it uses. Large ones lie close together, so that a difference of one counts.
    bounds: Vec<u64>,
    clocks: &'static [&'static str],
    /// The percentage of bounds that are strict.
    strict: u64,
    has_counter: bool,
    locations: usize,
    branches: usize,
    lines: Vec<String>,
}

impl<'a> Inventor<'a> {
    fn new(largest: u64, random: &'a mut Random) -> Inventor<'a> {
        let unit = (largest / 5).max(1);
        let bounds = (0..4)
            .map(|_| (unit * random.between(1, largest / unit)).saturating_sub(random.between(0, 1)).max(1))
            .collect();
        Inventor {
            bounds,
            clocks: if random.chance(55) { &["x"] } else { &["x", "y"] },
            strict: *random.pick(&[0, 0, 35]),
            has_counter: random.chance(30),
            locations: random.between(1, 4) as usize,
            branches: 0,
            lines: Vec::new(),
            random,
        }
    }

    fn tile(mut self, name: &str) -> String {
        let all = self.clocks.join(", ");
        self.lines.extend(self.random.chance(80).then(|| "time weak;".to_owned()));
        self.lines.push(format!("clock {all};"));
        self.lines.extend(self.has_counter.then(|| "var n in 0..3;".to_owned()));
        self.lines.extend(["out o0;", "urgent o0;", "out o1;", "urgent o1;"].map(str::to_owned));
        let has_partner = self.random.chance(20);
        for location in 0..self.locations {
            let role = if location == 0 { format!("in q0 reset {all}") } else { format!("loc q{location}") };
            if self.random.chance(85) {
                let (clock, end) = (*self.random.pick(self.clocks), *self.random.pick(&self.bounds));
                self.lines.push(format!("{role} invariant {clock} <= {end};"));
                let earliest = end.min(*self.random.pick(&self.bounds));
                self.step(location, &format!(" when {clock} >= {earliest} reset {all}"));
            } else {
                self.lines.push(format!("{role};"));
            }
            for _ in 0..self.random.between(0, 2) {
                let guard = self.test();
                let event = if has_partner && self.random.chance(60) { " on go!" } else { "" };
                self.step(location, &format!(" when {guard}{event}"));
            }
        }
        if has_partner {
            self.partner();
        }
        format!("tile {name} {{\n    {}\n}}\n\n", self.lines.join("\n    "))
    }

    /// A process that tosses whenever it is called, and may then not listen any more.
    fn partner(&mut self) {
        let [stays, leaves] = [self.random.between(1, 5), self.random.between(1, 5)];
        self.lines.extend(["chan go;", "process W {"].map(str::to_owned));
        let body = format!(
            "loc ready;\nloc deaf;\nbranch air;\nstart -> ready;\nready -> air on go?;\n\
             air -> ready chance {stays};\nair -> deaf chance {leaves};"
        );
        self.lines.extend(body.lines().map(|line| format!("    {line}")));
        self.lines.push("}".to_owned());
    }

    fn test(&mut self) -> String {
        let ops = if self.random.chance(self.strict) { &["<", ">"][..] } else { &["<=", ">=", ">=", "=="] };
        let op = self.random.pick(ops);
        let test = format!("{} {op} {}", self.random.pick(self.clocks), self.random.pick(&self.bounds));
        if self.has_counter && self.random.chance(50) {
            format!("{test} && n < {}", self.random.between(1, 2))
        } else {
            test
        }
    }

    fn step(&mut self, source: usize, clauses: &str) {
        let branch = format!("b{}", self.branches);
        self.branches += 1;
        self.lines.extend([format!("branch {branch};"), format!("q{source} -> {branch}{clauses};")]);
        for _ in 0..*self.random.pick(&[1, 2, 2, 2, 3]) {
            let target = match self.random.below(self.locations + 3).checked_sub(self.locations) {
                Some(output) => format!("o{}", output % 2),
                None if source + 1 < self.locations && self.random.chance(60) => format!("q{}", source + 1),
                None => format!("q{}", self.random.below(self.locations)),
            };
            let reset = if self.random.chance(35) {
                format!(" reset {}", self.random.pick(self.clocks))
            } else {
                String::new()
            };
            let end = if self.has_counter && self.random.chance(40) { " { n = min(n + 1, 2); }" } else { ";" };
            self.lines.push(format!("{branch} -> {target}{reset} chance {}{end}", self.random.between(1, 5)));
        }
    }
}
