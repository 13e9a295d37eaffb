//! The panel's page for the scene: a tree of its nodes, and sliders for its expressions and morphs.

use std::collections::HashSet;
use std::sync::Arc;

use egui::{Button, Label, ScrollArea, Slider, SliderClamping, Ui, vec2};

use super::theme::ROW_HEIGHT;
use super::widgets::fixed_width;
use crate::Scene;
use crate::names::printable;
use crate::scene::{NodeTree, Origin};
use crate::viewer::messages::Topic;
use crate::viewer::session::Session;

/// Widths in points.
const INDENT: f32 = 12.0;
const NAME_WIDTH: f32 = 130.0;
/// Deeper rows are indented no further.
const DEEPEST_INDENT: usize = 10;

#[derive(Default)]
pub(super) struct SceneTab {
    listed: Option<SceneListing>,
    /// The rows of the tree whose children are hidden.
    folded: HashSet<usize>,
}

/// What follows from one loading of a scene.
struct SceneListing {
    origin: Arc<Origin>,
    tree: NodeTree,
    expressions: Vec<String>,
    morphs: Vec<String>,
}

enum SceneRow<'a> {
    Heading(&'static str),
    Node(usize),
    Expression(&'a str),
    Morph(&'a str),
}

impl SceneTab {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(scene) = session.document.scene.clone() else { return };
        if self.listed.as_ref().is_some_and(|listed| !Arc::ptr_eq(&listed.origin, &scene.origin)) {
            self.listed = None;
            self.folded.clear();
        }
        let listed = self.listed.get_or_insert_with(|| SceneListing::of(&scene));
        let rows = listed.rows(&self.folded);
        let shown = listed.tree.shown(&scene);

        // A city has thousands of nodes, so only the rows in view are laid out.
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, rows.len(), |ui, range| {
            for row in &rows[range] {
                ui.horizontal(|ui| match *row {
                    SceneRow::Heading(text) => {
                        ui.strong(text);
                    }
                    SceneRow::Node(index) => {
                        if let Some(is_shown) = node(ui, &listed.tree, index, shown[index], &mut self.folded) {
                            session.document.set_shown(&listed.tree, index, is_shown);
                        }
                    }
                    SceneRow::Expression(name) => {
                        if let Some(weight) = slider(ui, name, scene.expression_weight(name)) {
                            session.messages.report(Topic::Action, session.document.set_expression(name, weight));
                        }
                    }
                    SceneRow::Morph(name) => {
                        if let Some(weight) = slider(ui, name, scene.morph_weight(name)) {
                            session.messages.report(Topic::Action, session.document.set_morph(name, weight));
                        }
                    }
                });
            }
        });
    }
}

impl SceneListing {
    fn of(scene: &Scene) -> Self {
        let owned = |names: Vec<&str>| names.into_iter().filter(|name| !name.is_empty()).map(str::to_owned).collect();
        Self {
            origin: scene.origin.clone(),
            tree: NodeTree::of(scene),
            expressions: owned(scene.bound_expression_names()),
            morphs: owned(scene.morph_names()),
        }
    }

    fn rows(&self, folded: &HashSet<usize>) -> Vec<SceneRow<'_>> {
        let mut rows = vec![SceneRow::Heading("Nodes")];
        let mut index = 0;
        while index < self.tree.rows.len() {
            rows.push(SceneRow::Node(index));
            index = if folded.contains(&index) { self.tree.rows[index].subtree.end } else { index + 1 };
        }
        if !self.expressions.is_empty() {
            rows.push(SceneRow::Heading("Expressions"));
            rows.extend(self.expressions.iter().map(|name| SceneRow::Expression(name)));
        }
        if !self.morphs.is_empty() {
            rows.push(SceneRow::Heading("Morphs"));
            rows.extend(self.morphs.iter().map(|name| SceneRow::Morph(name)));
        }
        rows
    }
}

/// Whether it is now to show, if the user has changed that.
fn node(ui: &mut Ui, tree: &NodeTree, index: usize, mut is_shown: bool, folded: &mut HashSet<usize>) -> Option<bool> {
    let row = &tree.rows[index];
    ui.add_space(INDENT * row.depth.min(DEEPEST_INDENT) as f32);

    let arrow = if folded.contains(&index) { "⏵" } else { "⏷" };
    let fold = Button::new(arrow).frame(false).min_size(vec2(INDENT, ROW_HEIGHT));
    if ui.add_visible(row.subtree.len() > 1, fold).clicked() {
        if folded.contains(&index) {
            folded.remove(&index);
        } else {
            folded.insert(index);
        }
    }

    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    ui.checkbox(&mut is_shown, printable(&row.label)).changed().then_some(is_shown)
}

/// The new weight, if the user has changed it. A morph's may be typed past the slider's ends.
fn slider(ui: &mut Ui, name: &str, before: f32) -> Option<f32> {
    let mut weight = before;
    fixed_width(ui, NAME_WIDTH, |ui| ui.add(Label::new(printable(name)).truncate()));
    let slider = Slider::new(&mut weight, 0.0..=1.0).clamping(SliderClamping::Never).max_decimals(2);
    // A typed number is one step to undo.
    let response = ui.push_id(name, |ui| ui.add(slider.update_while_editing(false))).inner;
    (response.changed() && weight != before).then_some(weight)
}
