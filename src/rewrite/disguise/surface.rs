//! Disguises that change only how a file looks, and so suit any network.

use super::rewriter::Rewriter;
use crate::network::{Edge, IntVariable, Location, Statement};

/// Has the writer choose among the layouts and spellings that its format allows.
pub fn spelling(rewriter: &mut Rewriter) {
    rewriter.network.spelling = Some(rewriter.random.bits());
}

/// Names that a careless lexer or table would confuse: parts of keywords, the other grammar's keywords, and one name
/// for things of different kinds. Labels keep theirs, since a command names them.
pub fn names(rewriter: &mut Rewriter) {
    const FOR_VARIABLES: [&str; 12] =
        ["_", "_0", "iffy", "ends", "Do", "nop1", "then_", "locals", "clock9", "INT", "e1", "whileX"];
    const FOR_OTHERS: [&str; 12] =
        ["if", "end", "do", "while", "nop", "local", "a.b", "a.b.", "initial", "labels", "edges", "_"];
    let network = &mut *rewriter.network;
    let random = &mut rewriter.random;
    // A later rewrite must not hand one of them out again.
    for name in FOR_VARIABLES.iter().chain(&FOR_OTHERS) {
        network.namespace.fresh_part(name);
    }
    let long = "name_".repeat(60);
    let mut rename = |names: Vec<&mut String>, odd: &[&str]| {
        let mut odd: Vec<&str> = odd
            .iter()
            .copied()
            .chain([long.as_str()])
            .filter(|candidate| names.iter().all(|name| name != candidate))
            .collect();
        random.shuffle(&mut odd);
        for name in names.into_iter().filter(|name| !name.contains('[')) {
            if let Some(new) = odd.pop_if(|_| random.chance(60)) {
                *name = new.to_owned();
            }
        }
    };
    let ints = network.ints.iter_mut().chain(&mut network.locals).map(|int| &mut int.name);
    rename(network.clocks.iter_mut().chain(ints).collect(), &FOR_VARIABLES);
    rename(network.events.iter_mut().collect(), &FOR_OTHERS);
    rename(network.processes.iter_mut().map(|process| &mut process.name).collect(), &FOR_OTHERS);
    for process in &mut network.processes {
        let mut names: Vec<String> = process.locations.iter().map(|location| location.name.to_string()).collect();
        rename(names.iter_mut().collect(), &FOR_OTHERS);
        for (location, name) in process.locations.iter_mut().zip(names) {
            location.name = name.into();
        }
    }
}

/// Gives locals the same name wherever they cannot meet: on different edges, and in loops side by side. In tChecker's
/// format the branches of an `if` are no scopes.
pub fn scopes(rewriter: &mut Rewriter) {
    fn note(block: &[Statement], declared: &mut Vec<usize>, rivals: &mut [Vec<usize>]) {
        for statement in block {
            let before = declared.len();
            if let Statement::Local { id, .. } = statement {
                for earlier in declared.iter() {
                    rivals[*earlier.max(id)].push(*earlier.min(id));
                }
                declared.push(*id);
            }
            for inner in statement.blocks() {
                note(inner, declared, rivals);
            }
            if matches!(statement, Statement::While { .. }) {
                declared.truncate(before);
            }
        }
    }
    let network = &mut *rewriter.network;
    let mut rivals = vec![Vec::new(); network.locals.len()];
    for update in &network.updates {
        note(update, &mut Vec::new(), &mut rivals);
    }
    for (id, rivals) in rivals.iter().enumerate() {
        let locals = &network.locals;
        let is_free = |name: &&String| rivals.iter().all(|rival| locals[*rival].name != **name);
        if let Some(name) = locals[..id].iter().map(|local| &local.name).find(is_free).cloned() {
            network.locals[id].name = name;
        }
    }
}

/// Declares many things that no run uses, so that the numbers of those that matter pass the size of a word or a table.
pub fn padding(rewriter: &mut Rewriter) {
    let network = &mut *rewriter.network;
    let random = &mut rewriter.random;
    let [mut labels, mut events, mut locations, processes, cells] =
        [70, 70, 40, 35, 300].map(|most| if random.chance(40) { random.between(most / 2, most) } else { 1 });
    // Numbers past a byte are rare, since tChecker's time grows with the square of the locations.
    let passes_a_byte = random.chance(6);
    if passes_a_byte {
        [labels, events, locations] = [256; 3];
    }
    let labels = (0..labels).map(|_| network.add_label("unused")).collect();
    let main = &mut network.processes[0];
    let count = main.locations.len() as u32;
    main.add_location("unused", Location { labels, ..Location::default() });
    for _ in 1..locations {
        main.add_location("unused", Location::default());
    }
    main.keep_locations(&Vec::from_iter((count..main.locations.len() as u32).chain(0..count)));
    if passes_a_byte {
        let ring = (0..256).map(|source| Edge { source, target: (source + 1) % 256, ..Edge::default() });
        main.edges.splice(0..0, ring);
    }
    for _ in 1..events {
        network.add_event("unused");
    }
    for _ in 1..processes {
        let idle = network.add_process("Idle");
        network.processes[idle].add_location("at", Location { initial: true, ..Location::default() });
    }
    if cells > 1 {
        let name = network.namespace.fresh("unused");
        let initial = *random.pick(&[i32::MIN, -1, i32::MAX]);
        network.ints.push(IntVariable {
            cells: Vec::new(),
            name,
            size: cells as usize,
            min: i32::MIN.into(),
            max: i32::MAX.into(),
            initial: initial.into(),
        });
    }
}
