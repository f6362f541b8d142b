//! A process as the one instance of a template with parameters.

use crate::base::number::Random;
use crate::network::{Idiom, IntVariable, Namespace, Network, Term, Test, Variable};

pub struct Parameters {
    pub template: String,
    pub declarations: Vec<String>,
    pub arguments: Vec<String>,
    /// The network with the names that the template knows.
    pub view: Network,
}

impl Parameters {
    /// `None` if no idiom asks for any.
    pub fn of(network: &Network, process: usize, namespace: &mut Namespace) -> Option<Parameters> {
        let [constants, references] = [Idiom::Templates, Idiom::ReferenceParameters]
            .map(|idiom| network.idiom(idiom).map(|seed| Random::stream(seed, process as u64)));
        constants.as_ref().or(references.as_ref())?;
        let template = namespace.fresh(&format!("{}_template", network.processes[process].name));
        let mut parameters =
            Parameters { template, declarations: Vec::new(), arguments: Vec::new(), view: network.clone() };
        if let Some(mut random) = constants {
            parameters.pass_constants(process, namespace, &mut random);
        }
        if let Some(mut random) = references {
            parameters.pass_references(network, namespace, &mut random);
        }
        Some(parameters)
    }

    fn pass_constants(&mut self, process: usize, namespace: &mut Namespace, random: &mut Random) {
        let tests = self.view.processes[process].conditions().flat_map(|condition| &self.view[condition]);
        let bounds =
            tests.filter(|test| !test.clocks().is_empty()).filter_map(|test| self.view.constant_value(test.term()));
        let mut values: Vec<i64> = bounds.filter(|value| (0..=i16::MAX.into()).contains(value)).chain([1]).collect();
        values.sort_unstable();
        values.dedup();
        random.shuffle(&mut values);
        for value in values.into_iter().take(3) {
            let name = namespace.fresh("bound");
            let id = self.view.ints.len();
            self.declarations.push(format!("const int {name}"));
            self.arguments.push(value.to_string());
            self.view.ints.push(IntVariable {
                cells: Vec::new(),
                name,
                size: 1,
                min: value,
                max: value,
                initial: value,
            });
            for test in self.view.conditions.iter_mut().flatten() {
                if let Test::Clock { bound, .. } = test
                    && *bound == Term::Constant(value)
                {
                    *bound = Variable::global(id).read();
                }
            }
        }
    }

    fn pass_references(&mut self, network: &Network, namespace: &mut Namespace, random: &mut Random) {
        let clocks =
            self.view.clocks.iter_mut().filter(|name| !name.contains('[')).map(|name| ("clock".to_owned(), name));
        let ints = self.view.ints[..network.ints.len()].iter_mut().filter(|int| int.size == 1);
        for (kind, name) in clocks
            .chain(ints.map(|int| (format!("int[{}, {}]", int.min, int.max), &mut int.name)))
            .filter(|_| random.chance(50))
            .take(6)
        {
            let own = namespace.fresh(&format!("my_{name}"));
            self.declarations.push(format!("{kind} &{own}"));
            self.arguments.push(std::mem::replace(name, own));
        }
    }
}
