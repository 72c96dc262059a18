//! A certificate as text, in version 1 of the format that `docs/certificates.md` specifies.

use std::collections::BTreeSet;

use crate::check::{Certificate, Claim, Conclusion, HEADER, Node, Role, Rule, Scope, Step, Term, Terms};

struct Writer {
    text: String,
    /// By term, its number in the file.
    numbers: Vec<u32>,
    roles: Vec<Role>,
}

/// `variables` are those of the problem, in their order.
pub(super) fn write(certificate: &Certificate, terms: &Terms, variables: &[Term]) -> String {
    let mut writer =
        Writer { text: format!("{HEADER} 1"), numbers: vec![0; terms.len()], roles: roles_of(certificate, terms) };
    writer.line(match certificate.conclusion {
        Conclusion::NotUnifiable => "proves not-unifiable",
        Conclusion::MinimalUnifiers => "proves minimal-unifiers",
    });
    for (number, role) in (1..).zip(writer.roles.clone()) {
        writer.line("role").number(number).name(&terms.role_names[role.0 as usize]);
    }
    for (number, &term) in (1..).zip(&certificate.terms) {
        writer.numbers[term.0 as usize] = number;
        writer.line("term").number(number.into()).node(terms.node(term));
    }
    match &certificate.scope {
        Scope::All => _ = writer.line("scope all"),
        Scope::Module(bounds) => {
            writer.line("scope module");
            bounds.iter().for_each(|&(lower, upper)| _ = writer.line("bound").terms(&[lower, upper]));
        }
    }
    for (number, values) in (1..).zip(&certificate.unifiers) {
        writer.line("unifier").number(number);
        variables.iter().zip(values).for_each(|(&variable, &value)| _ = writer.terms(&[variable, value]));
    }
    for (number, &claim) in (1..).zip(certificate.claims.all()) {
        writer.line("claim").number(number);
        match claim {
            Claim::Below(lower, upper) => writer.word("below").terms(&[lower, upper]),
            Claim::Both(first, second) => writer.word("both").number(first.0.into()).number(second.0.into()),
        };
    }
    (1..).zip(&certificate.steps).for_each(|(number, step)| writer.line("step").number(number).step(step));
    writer.line("end\n");
    writer.text
}

fn roles_of(certificate: &Certificate, terms: &Terms) -> Vec<Role> {
    let in_terms = certificate.terms.iter().filter_map(|&term| match terms.node(term) {
        Node::Some(role, _) | Node::Filler(role, _) => Some(*role),
        _ => None,
    });
    let in_steps = certificate.steps.iter().filter_map(|step| match step.rule {
        Rule::Monotonicity(role) => Some(role),
        _ => None,
    });
    BTreeSet::from_iter(in_terms.chain(in_steps)).into_iter().collect()
}

impl Writer {
    fn line(&mut self, start: &str) -> &mut Self {
        self.text.extend(["\n", start]);
        self
    }

    fn word(&mut self, word: &str) -> &mut Self {
        self.text.extend([" ", word]);
        self
    }

    fn number(&mut self, number: i64) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    fn name(&mut self, name: &str) -> &mut Self {
        self.word(&serde_json::Value::from(name).to_string())
    }

    fn role(&mut self, role: Role) -> &mut Self {
        self.number(self.roles.partition_point(|&own| own <= role) as i64)
    }

    fn terms(&mut self, terms: &[Term]) -> &mut Self {
        terms.iter().fold(self, |writer, term| writer.number(writer.numbers[term.0 as usize].into()))
    }

    fn node(&mut self, node: &Node) {
        match node {
            Node::Nothing => self.word("nothing"),
            Node::Name(name) => self.word("name").name(name),
            Node::Some(role, filler) => self.word("some").role(*role).terms(&[*filler]),
            Node::Meet(parts) => self.word("meet").terms(parts),
            Node::Foreign(sides) => self.word("foreign").terms(sides),
            Node::Filler(role, sides) => self.word("filler").role(*role).terms(sides),
        };
    }

    fn step(&mut self, Step { rule, clause }: &Step) {
        self.word(match rule {
            Rule::Goal => "goal",
            Rule::Entailed => "entailed",
            Rule::NotEntailed => "not-entailed",
            Rule::Consequence => "consequence",
            Rule::Satisfiable(_) => "satisfiable",
            Rule::Transitivity => "transitivity",
            Rule::Meet => "meet",
            Rule::Monotonicity(_) => "monotonicity",
            Rule::Both => "both",
            Rule::Ways(_) => "ways",
            Rule::Witness => "witness",
            Rule::Cycle(_) => "cycle",
            Rule::Occurs => "occurs",
            Rule::NotBelow(_) => "not-below",
            Rule::Learnt(_) => "learnt",
        });
        clause.iter().for_each(|literal| _ = self.number(literal.0.into()));
        match rule {
            Rule::Satisfiable(term) => self.word(":").terms(&[*term]),
            Rule::Monotonicity(role) => self.word(":").role(*role),
            Rule::Ways(terms) | Rule::Cycle(terms) if !terms.is_empty() => self.word(":").terms(terms),
            Rule::NotBelow(position) => self.word(":").number(*position as i64 + 1),
            Rule::Learnt(steps) => steps.iter().fold(self.word(":"), |writer, id| writer.number(i64::from(id.0) + 1)),
            _ => self,
        };
    }
}
