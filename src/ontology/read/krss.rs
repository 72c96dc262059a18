//! The KRSS reader.

use logos::Logos;

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{MAX_NESTING, deeper};
use crate::ontology::Ontology;
use crate::reasoner::{Axiom, NOTHING, RoleAxiom};
use crate::syntax::{Form, Source, Span};
use crate::term::{Name, Role, TermId, Terms};

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[\s\u{FEFF}\u{200B}]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex(r"\|([^|\\]|\\.)*\|")]
    Quoted,
    #[regex(r"[^\s\u{FEFF}\u{200B}()|;]+")]
    Word,
}

/// An s-expression.
struct Tree {
    span: Span,
    /// `None` for a name.
    items: Option<Vec<Tree>>,
}

const NON_EL_CONSTRUCTORS: [&str; 9] =
    ["or", "not", "all", "at-least", "at-most", "exactly", "one-of", "inv", "inverse"];
const SKIPPED_STATEMENTS: [&str; 7] =
    ["inverse", "functional", "instance", "related", "equal", "distinct", "define-primitive-attribute"];

pub(super) fn read(ontology: &mut Ontology, source: &Source) -> Result<()> {
    let mut reader = Reader { ontology, source, is_weakened: false, mentioned: Vec::new(), cursor: (0, 1) };
    // The innermost open list is last.
    let mut open: Vec<(Span, Vec<Tree>)> = Vec::new();
    for (token, span) in Token::lexer(&source.text).spanned() {
        let span = Span::from(span);
        let tree = match token {
            Ok(Token::Open) if open.len() > MAX_NESTING => {
                return Err(source.error(
                    ErrorKind::Limit,
                    span,
                    format!("concepts may be nested at most {MAX_NESTING} deep"),
                ));
            }
            Ok(Token::Open) => {
                open.push((span, Vec::new()));
                continue;
            }
            Ok(Token::Close) => {
                let (start, items) =
                    open.pop().ok_or_else(|| source.error(ErrorKind::Syntax, span, "this bracket closes nothing"))?;
                Tree { span: Span { end: span.end, ..start }, items: Some(items) }
            }
            Ok(Token::Word | Token::Quoted) => Tree { span, items: None },
            Err(()) => {
                return Err(source.error(
                    ErrorKind::Syntax,
                    span,
                    "this name has no closing `|`; the file may be cut short",
                ));
            }
        };
        match open.last_mut() {
            Some((_, items)) => items.push(tree),
            None => reader.statement(&tree).map_err(|error| error.at(source.place(tree.span)))?,
        }
    }
    match open.first() {
        Some(&(span, _)) => {
            Err(source.error(ErrorKind::Syntax, span, "this bracket is never closed; the file may be cut short"))
        }
        None => Ok(()),
    }
}

struct Reader<'a> {
    ontology: &'a mut Ontology,
    source: &'a Source,
    /// Whether the statement at hand uses something outside EL.
    is_weakened: bool,
    /// The classes that it has outside the parts that are left out.
    mentioned: Vec<TermId>,
    /// The start of the statement, and its line.
    cursor: (usize, usize),
}

impl<'a> Reader<'a> {
    fn text(&self, tree: &Tree) -> &'a str {
        &self.source.text[tree.span.start..tree.span.end]
    }

    fn expected(&self, tree: &Tree, wanted: &str) -> Error {
        self.source.error(ErrorKind::Syntax, tree.span, format!("expected {wanted}"))
    }

    fn list<'t>(&self, tree: &'t Tree, wanted: &str) -> Result<(String, &'t [Tree])> {
        match tree.items.as_deref() {
            Some([head, rest @ ..]) if head.items.is_none() => Ok((self.text(head).to_lowercase(), rest)),
            _ => Err(self.expected(tree, wanted)),
        }
    }

    fn statement(&mut self, tree: &Tree) -> Result<()> {
        const WANTED: &str = "a KRSS statement such as (define-concept NAME CONCEPT) or (implies CONCEPT CONCEPT)";
        let (keyword, arguments) = self.list(tree, WANTED)?;
        let lines = self.source.text[self.cursor.0..tree.span.start].matches('\n').count();
        (self.is_weakened, self.cursor) = (false, (tree.span.start, self.cursor.1 + lines));
        self.ontology.provenance.move_to_line(self.cursor.1);
        self.mentioned.clear();
        match (keyword.as_str(), arguments) {
            ("define-primitive-concept" | "defprimconcept", [name]) => drop(self.concept(name)?),
            ("define-primitive-concept" | "defprimconcept" | "implies", [sub, sup]) => {
                if let (Some(sub), sup) = (self.exact_concept(sub)?, self.concept(sup)?) {
                    self.ontology.state(Axiom::Inclusion(sub, sup));
                }
            }
            ("define-concept" | "defconcept" | "equivalent", [left, right]) => {
                match (self.exact_concept(left)?, self.exact_concept(right)?) {
                    (Some(left), Some(right)) => self.ontology.add_equivalent(&[left, right]),
                    (Some(left), None) => {
                        let above = self.concept(right)?;
                        self.ontology.state(Axiom::Inclusion(left, above));
                    }
                    (None, _) => {}
                }
            }
            ("disjoint", members) => {
                let members = members.iter().map(|member| self.exact_concept(member)).collect::<Result<Vec<_>>>()?;
                self.ontology.add_disjoint(&members.into_iter().flatten().collect::<Vec<_>>());
            }
            ("define-primitive-role" | "defprimrole", [role, options @ ..]) => self.primitive_role(role, options)?,
            ("role-inclusion" | "implies-role", [sub, sup]) => self.role_inclusion(sub, sup)?,
            ("define-role" | "roles-equivalent", [one, other]) => {
                self.role_inclusion(other, one)?;
                self.role_inclusion(one, other)?;
            }
            ("transitive", [role]) => {
                let transitivity = self.role(role)?.map(RoleAxiom::transitive);
                transitivity.into_iter().for_each(|axiom| self.ontology.state_role(axiom));
            }
            ("domain", [role, domain]) => self.domain(role, domain)?,
            ("range", [role, range]) => self.range(role, range)?,
            ("reflexive", [role]) => self.reflexive(role)?,
            ("in-tbox" | "in-knowledge-base" | "full-reset" | "end-tbox" | "end-abox", _) => {}
            (keyword, _) if SKIPPED_STATEMENTS.contains(&keyword) => self.is_weakened = true,
            _ => return Err(self.expected(tree, WANTED)),
        }
        if self.is_weakened {
            // Only an inclusion has a premise that is plain to see. Any other statement counts as bearing on everything.
            let is_inclusion = matches!(keyword.as_str(), "define-primitive-concept" | "defprimconcept" | "implies");
            let signature = self.ontology.terms.meet(&self.mentioned);
            let premise = if is_inclusion { self.concept(&arguments[0])? } else { Terms::top() };
            self.ontology.leave_out(&keyword, vec![premise], signature);
        }
        Ok(())
    }

    fn primitive_role(&mut self, role: &Tree, mut options: &[Tree]) -> Result<()> {
        let own = self.role(role)?;
        if let Some(parent) = options.first().filter(|first| !self.text(first).starts_with(':')) {
            self.role_inclusion(role, parent)?;
            options = &options[1..];
        }
        for option in options.chunks(2) {
            let [key, value] = option else { return Err(self.expected(&option[0], "a value after this option")) };
            if self.text(value).eq_ignore_ascii_case("nil") {
                continue;
            }
            match self.text(key).to_lowercase().as_str() {
                ":parent" | ":parents" => {
                    for parent in value.items.as_deref().unwrap_or(std::slice::from_ref(value)) {
                        self.role_inclusion(role, parent)?;
                    }
                }
                ":transitive" => own.into_iter().for_each(|own| self.ontology.state_role(RoleAxiom::transitive(own))),
                ":range" => self.range(role, value)?,
                ":reflexive" => self.reflexive(role)?,
                ":domain" => self.domain(role, value)?,
                side @ (":right-identity" | ":left-identity") => {
                    if let (Some(sup), Some(other)) = (own, self.role(value)?) {
                        let chain = if side == ":right-identity" { vec![sup, other] } else { vec![other, sup] };
                        self.ontology.state_role(RoleAxiom { chain, sup });
                    }
                }
                _ => self.is_weakened = true,
            }
        }
        Ok(())
    }

    fn domain(&mut self, role: &Tree, domain: &Tree) -> Result<()> {
        if let (Some(role), domain) = (self.role(role)?, self.concept(domain)?) {
            self.ontology.add_domain(role, domain);
        }
        Ok(())
    }

    fn range(&mut self, role: &Tree, range: &Tree) -> Result<()> {
        if let (Some(role), range) = (self.role(role)?, self.concept(range)?) {
            self.ontology.add_range(role, range);
        }
        Ok(())
    }

    fn reflexive(&mut self, role: &Tree) -> Result<()> {
        if let Some(role) = self.role(role)? {
            let has_loop = self.ontology.terms.name(Name::loop_by(role));
            self.ontology.state(Axiom::Inclusion(Terms::top(), has_loop));
        }
        Ok(())
    }

    fn role_inclusion(&mut self, sub: &Tree, sup: &Tree) -> Result<()> {
        let (mut chain, mut pending) = (Vec::new(), vec![sub]);
        while let Some(tree) = pending.pop() {
            match tree.items.as_deref() {
                Some([head, parts @ ..]) if !parts.is_empty() && self.text(head).eq_ignore_ascii_case("compose") => {
                    pending.extend(parts.iter().rev())
                }
                _ => chain.push(self.role(tree)?),
            }
        }
        if let (Some(chain), Some(sup)) = (chain.into_iter().collect(), self.role(sup)?) {
            self.ontology.state_role(RoleAxiom { chain, sup });
        }
        Ok(())
    }

    /// A name with `#` or `://` in it is taken as an IRI.
    fn name(&self, tree: &Tree) -> (Form, String) {
        let text = self.text(tree);
        let quoted = text.strip_prefix('|').and_then(|text| text.strip_suffix('|'));
        let text = quoted.map_or_else(|| text.to_owned(), |quoted| quoted.replace("\\|", "|").replace("\\\\", "\\"));
        let fits_brackets =
            !text.contains(|c: char| c.is_whitespace() || c == '<' || c == '>') && !text.starts_with('=');
        (if (text.contains('#') || text.contains("://")) && fits_brackets { Form::Iri } else { Form::Word }, text)
    }

    /// `None` for an inverse or other complex role.
    fn role(&mut self, tree: &Tree) -> Result<Option<Role>> {
        if tree.items.is_some() {
            self.list(tree, "a role")?;
            self.is_weakened = true;
            return Ok(None);
        }
        let (form, text) = self.name(tree);
        Ok(Some(self.ontology.imported_role(form, &text)))
    }

    fn exact_concept(&mut self, tree: &Tree) -> Result<Option<TermId>> {
        let before = std::mem::take(&mut self.is_weakened);
        let concept = Some(self.concept(tree)?).filter(|_| !self.is_weakened);
        self.is_weakened |= before;
        Ok(concept)
    }

    /// The concept, or an EL concept above it.
    fn concept(&mut self, tree: &Tree) -> Result<TermId> {
        const WANTED: &str = "a name, (and CONCEPT…) or (some ROLE CONCEPT)";
        if tree.items.is_none() {
            return Ok(match self.text(tree) {
                "top" | "TOP" | "*top*" | "*TOP*" => Terms::top(),
                "bottom" | "BOTTOM" | "*bottom*" | "*BOTTOM*" => self.ontology.terms.name(NOTHING),
                _ => {
                    let (form, text) = self.name(tree);
                    let class = self.ontology.imported_class(form, &text);
                    self.mentioned.push(class);
                    class
                }
            });
        }
        let (constructor, arguments) = self.list(tree, WANTED)?;
        deeper(|| match (constructor.as_str(), arguments) {
            ("and", parts) => {
                let parts = parts.iter().map(|part| self.concept(part)).collect::<Result<Vec<_>>>()?;
                Ok(self.ontology.terms.meet(&parts))
            }
            ("some", [role, filler @ ..]) if filler.len() <= 1 => {
                let filler = filler.first().map_or(Ok(Terms::top()), |filler| self.concept(filler))?;
                Ok(self.role(role)?.map_or(Terms::top(), |role| self.ontology.terms.apply(role, filler)))
            }
            (constructor, _) if NON_EL_CONSTRUCTORS.contains(&constructor) => {
                self.is_weakened = true;
                Ok(Terms::top())
            }
            _ => Err(self.expected(tree, WANTED)),
        })
    }
}
