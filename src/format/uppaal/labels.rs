//! The texts that Uppaal's two formats share: declarations, labels and the query.

use super::functions::Functions;
use super::parameters::Parameters;
use crate::base::number::Random;
use crate::format::expression::{LIKE_C, Printed, Printer, join_present};
use crate::network::{Edge, Idiom, IntVariable, Location, Network, Process};
use crate::question::Goal;

fn variables(network: &Network) -> String {
    let clocks = network.clock_declarations().into_iter().map(|clocks| match &network.clocks[clocks.start] {
        name if !name.contains('[') => format!("clock {name};\n"),
        _ => format!("clock {}[{}];\n", network.clock_stem(clocks.start), clocks.len()),
    });
    let int = |int @ IntVariable { name, size, min, max, initial, .. }: &IntVariable| match size {
        1 if network.idiom(Idiom::PlainIntegers).is_some() => format!("int {name} = {initial};\n"),
        1 => format!("int[{min}, {max}] {name} = {initial};\n"),
        _ => format!(
            "int[{min}, {max}] {name}[{size}] = {{{}}};\n",
            Vec::from_iter(int.initial_values().map(|value| value.to_string())).join(", ")
        ),
    };
    let channels = network.channels.iter().map(|channel| {
        format!(
            "{}{}chan {};\n",
            if channel.is_urgent { "urgent " } else { "" },
            if channel.is_broadcast { "broadcast " } else { "" },
            channel.name
        )
    });
    clocks.chain(network.ints.iter().map(int)).chain(channels).collect()
}

/// For each event, what an edge with it sends or receives, or nothing.
pub fn synchronisations(network: &Network) -> Vec<String> {
    let mut labels = vec![String::new(); network.events.len()];
    for channel in &network.channels {
        labels[channel.send as usize] = format!("{}!", channel.name);
        labels[channel.receive as usize] = format!("{}?", channel.name);
    }
    labels
}

pub fn invariant(location: &Location, printed: &Printed) -> String {
    let rate = if location.rate == 0 { String::new() } else { format!("cost' == {}", location.rate) };
    join_present(&[printed.condition(location.invariant), &rate], " && ")
}

pub fn assignment(edge: &Edge, printed: &Printed) -> String {
    let cost = if edge.cost == 0 { String::new() } else { format!("cost += {}", edge.cost) };
    join_present(&[printed.update(edge.update), &cost], ", ")
}

pub struct Texts<'a> {
    network: &'a Network,
    functions: Functions,
    synchronisations: Vec<String>,
    printed: Printed,
    /// For each process, if it has parameters, those and its own tables.
    instances: Vec<Option<(Parameters, Printed)>>,
    /// The name that a `select` binds, and the seed of its choices.
    select: Option<(String, u64)>,
}

/// The texts of one process.
pub struct Template<'a> {
    texts: &'a Texts<'a>,
    printed: &'a Printed,
    pub process: &'a Process,
    pub name: &'a str,
    pub parameters: String,
}

/// Each is empty if the edge has none.
pub struct EdgeLabels<'a> {
    pub select: String,
    pub guard: String,
    pub synchronisation: &'a str,
    pub assignment: String,
}

impl<'a> Texts<'a> {
    pub fn of(network: &'a Network) -> Texts<'a> {
        let mut namespace = network.namespace.clone();
        let functions = Functions::of(network, &Printer::new(network, &LIKE_C), &mut namespace);
        let print = |network: &Network| {
            let mut printed = Printed::new(network, &LIKE_C);
            functions.call(&mut printed, network, &Printer::new(network, &LIKE_C));
            printed
        };
        let instance = |process| {
            let parameters = Parameters::of(network, process, &mut namespace)?;
            let printed = print(&parameters.view);
            Some((parameters, printed))
        };
        let instances = (0..network.processes.len()).map(instance).collect();
        let printed = print(network);
        let select = network.idiom(Idiom::Select).map(|seed| (namespace.fresh("choice"), seed));
        Texts { network, functions, synchronisations: synchronisations(network), printed, instances, select }
    }

    pub fn declarations(&self) -> String {
        variables(self.network) + &self.functions.declarations
    }

    pub fn templates(&self) -> impl Iterator<Item = Template<'_>> {
        self.network.processes.iter().zip(&self.instances).map(|(process, instance)| match instance {
            Some((own, printed)) => {
                Template { texts: self, printed, process, name: &own.template, parameters: own.declarations.join(", ") }
            }
            None => Template {
                texts: self,
                printed: &self.printed,
                process,
                name: &process.name,
                parameters: String::new(),
            },
        })
    }

    pub fn system(&self) -> String {
        let names: Vec<&str> = self.network.processes.iter().map(|process| process.name.as_str()).collect();
        let instances = names.iter().zip(&self.instances).filter_map(|(name, instance)| {
            let (own, _) = instance.as_ref()?;
            Some(format!("{name} = {}({});\n", own.template, own.arguments.join(", ")))
        });
        format!("{}system {};", instances.collect::<String>(), names.join(", "))
    }
}

impl<'a> Template<'a> {
    pub fn invariant(&self, location: &Location) -> String {
        invariant(location, self.printed)
    }

    pub fn labels(&self, index: usize) -> EdgeLabels<'a> {
        let (edge, (select, chosen)) = (&self.process.edges[index], self.selection(index).unwrap_or_default());

        EdgeLabels {
            select,
            guard: join_present(&[&chosen, self.printed.condition(edge.guard)], " && "),
            synchronisation: &self.texts.synchronisations[edge.event as usize],
            assignment: assignment(edge, self.printed),
        }
    }

    /// A `select`, and a test that only one end of its range passes.
    fn selection(&self, edge: usize) -> Option<(String, String)> {
        let (name, seed) = self.texts.select.as_ref()?;
        let random = &mut Random::stream(*seed, edge as u64);
        let low = random.between(0, 2);
        let high = low + random.between(0, 2);
        random
            .chance(60)
            .then(|| (format!("{name} : int[{low}, {high}]"), format!("{name} == {}", random.pick(&[low, high]))))
    }
}

/// Uppaal has no labels, so the query lists the locations that carry each.
pub fn query(network: &Network, goal: &Goal) -> String {
    let carriers = |label: &u32| {
        let all = network.processes.iter().flat_map(|process| {
            let carrying = process.locations.iter().filter(|location| location.labels.contains(label));
            carrying.map(|location| format!("{}.{}", process.name, location.name))
        });
        let any = Some(all.collect::<Vec<_>>().join(" || "))
            .filter(|any| !any.is_empty())
            .unwrap_or_else(|| "false".to_owned());
        if goal.labels.len() > 1 { format!("({any})") } else { any }
    };
    format!("E<> {}", goal.labels.iter().map(carriers).collect::<Vec<_>>().join(" && "))
}
