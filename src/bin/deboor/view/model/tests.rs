use std::fs;
use std::path::{Path, PathBuf};

use deboor::glam::{DVec2, DVec3};
use deboor::io::{self, ReadOptions};
use deboor::spline::{BSpline, Definition, Ends, Interpolated, Label, Md, MultiDegree, Tensioned};
use deboor::{Curve, CurveId};

use super::{Button, Dialog, Edit, NoticeKind, Viewer, segments};

const SCENE: &str = r#"{"version": 1, "curves": [
    {"type": "tensioned", "points": [[0, 0], [1, 2], [2, 3], [3, 2], [4, 0]]}]}"#;
const POLYLINES: &str =
    r#"{"version": 1, "polylines" : [{"curve": 0, "points": [[0, 0, 0], [4, 1, 0]]}]}"#;
const MOVE: Edit = Edit::Point { index: 1, position: DVec3::new(7.0, 8.0, 0.0) };

struct Folder(PathBuf);

impl Folder {
    fn new() -> Self {
        let path = std::env::temp_dir().join(format!("deboor-view-{:x}", fastrand::u64(..)));
        fs::create_dir(&path).unwrap();
        Self(path)
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.0.join(name), content).unwrap();
        self.0.join(name)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

fn finish_loading(viewer: &mut Viewer) {
    while viewer.loading.is_some() {
        std::thread::yield_now();
        viewer.poll_loading();
    }
}

/// Gives a command, and waits for the saving that it may start.
fn answer(viewer: &mut Viewer, command: fn(&mut Viewer)) {
    command(viewer);
    while viewer.saving.is_some() {
        std::thread::yield_now();
        viewer.poll_saving();
    }
}

/// A viewer of these files, with the first curve selected.
fn opened(paths: &[&Path]) -> Viewer {
    let mut viewer = Viewer::new(ReadOptions::default());
    viewer.navigation.resize([800, 600], 1.0);
    viewer.open(paths.iter().map(PathBuf::from).collect());
    finish_loading(&mut viewer);
    if let Some(id) = ids(&viewer).first() {
        viewer.select(*id, 0.0);
    }
    viewer
}

fn edited(path: &Path) -> Viewer {
    let mut viewer = opened(&[path]);
    viewer.edit(MOVE);
    assert!(viewer.drawing.is_modified());
    viewer
}

fn ids(viewer: &Viewer) -> Vec<CurveId> {
    viewer.drawing.scene().iter().map(|item| item.id).collect()
}

fn selected(viewer: &Viewer) -> Curve {
    viewer.selected().unwrap().1.clone()
}

fn has_the_move(path: &Path) -> bool {
    let document = io::read(path, &ReadOptions::default()).unwrap();
    document.scene.iter().next().unwrap().curve.points()[1] == DVec3::new(7.0, 8.0, 0.0)
}

fn save_as(viewer: &mut Viewer, target: &Path) {
    viewer.ask_where_to_save();
    let Some(Dialog::SaveAs { path, .. }) = &mut viewer.dialog else { panic!("no question") };
    *path = target.display().to_string();
    answer(viewer, Viewer::confirm);
}

fn says(viewer: &Viewer, kind: NoticeKind, words: &str) -> bool {
    viewer.notices.iter().any(|notice| notice.kind == kind && notice.text.contains(words))
}

#[test]
fn a_drag_is_one_step_and_keeps_a_plane_curve_plane() {
    let folder = Folder::new();
    let mut viewer = opened(&[&folder.file("a.json", SCENE)]);
    let before = selected(&viewer);
    let pixel = |point: [f64; 2]| viewer.view().project(point).unwrap() + 2.0;
    let (from, via, to) = (pixel([1.0, 2.0]), pixel([2.0, 2.0]), pixel([1.5, 0.5]));
    viewer.press(from, Button::Primary);
    viewer.move_pointer(via);
    viewer.move_pointer(to);
    viewer.release(false);
    let after = selected(&viewer);
    assert!(after.is_planar() && after.points()[1].distance(DVec3::new(1.5, 0.5, 0.0)) < 1e-12);
    assert_eq!(viewer.title(), "*a.json - deboor");
    viewer.undo();
    assert_eq!((selected(&viewer), viewer.title()), (before, "a.json - deboor".into()));
    assert!(!viewer.drawing.can_undo());
    viewer.redo();
    assert_eq!(selected(&viewer), after);
}

#[test]
fn a_shaky_click_neither_edits_nor_pans() {
    let mut viewer = opened(&[&Folder::new().file("a.json", SCENE)]);
    let view = viewer.view();
    for (pixel, is_click) in [(view.project([1.0, 2.0]).unwrap(), false), (DVec2::ONE, true)] {
        viewer.press(pixel, Button::Primary);
        viewer.move_pointer(pixel + 1.0);
        viewer.release(false);
        assert_eq!(viewer.click.is_some(), is_click);
    }
    assert!(viewer.view() == view && !viewer.drawing.is_modified());
}

#[test]
fn undoing_past_a_save_leaves_unsaved_edits() {
    let folder = Folder::new();
    let mut viewer = edited(&folder.file("a.json", SCENE));
    answer(&mut viewer, Viewer::save);
    viewer.undo();
    assert!(viewer.drawing.is_modified());
    viewer.edit(Edit::Tension { joint: 0, mu: 2.0, nu: 1.0 });
    assert!(viewer.drawing.is_modified() && !viewer.drawing.can_redo());
}

#[test]
fn an_invalid_edit_is_refused_with_its_reason() {
    let mut viewer = opened(&[&Folder::new().file("a.json", SCENE)]);
    let before = selected(&viewer);
    let cases = [
        (Edit::Tension { joint: 0, mu: 1.0, nu: -5.0 }, "above -4"),
        (Edit::Interval { segment: 0, length: 0.0 }, "positive"),
        (Edit::Interval { segment: 1, length: 1e-30 }, "breaks"),
        (Edit::Point { index: 0, position: DVec3::splat(1e40) }, "limit"),
    ];
    for (edit, reason) in cases {
        viewer.edit(edit);
        assert!(says(&viewer, NoticeKind::Refused, reason), "{:?}", viewer.notices);
        assert!(selected(&viewer) == before && !viewer.drawing.can_undo());
    }
    viewer.edit(MOVE);
    assert_eq!(viewer.notices, []);
}

#[test]
fn an_interval_changes_alone_in_every_type() {
    let points = [[0.0, 0.0], [1.0, 2.0], [2.0, 3.0], [3.0, 2.0], [4.0, 0.0], [2.0, -1.0]];
    let label = |interval, degree| Some(Label::new(interval, degree));
    let definitions: [Definition; 7] = [
        BSpline::new(2, points).with_knots([0.0, 1.0, 2.0, 3.0, 3.0, 4.0, 6.0, 7.0, 8.0]).into(),
        BSpline::new(3, points).with_intervals([0.0, 1.0, 0.0, 2.0, 3.0, 1.0]).into(),
        Md::new(points)
            .with_closed(true)
            .with_vertices([label(1.0, 2), None, label(2.0, 2), None, label(3.0, 2), None])
            .with_edges([label(4.0, 3), None, label(0.0, 3), label(5.0, 3), None, None])
            .into(),
        MultiDegree::new(points, [1, 3, 3], [1, 1]).into(),
        Tensioned::new(points).with_ends(Ends::Floating).into(),
        Tensioned::new(points).with_ends(Ends::Closed).into(),
        Interpolated::new(points).with_breaks([0.0, 1.0, 3.0, 4.0, 6.0, 7.0]).into(),
    ];
    let intervals =
        |curve: &Curve| -> Vec<_> { curve.net().spans().map(|s| s.end - s.start).collect() };
    for definition in definitions {
        let curve = Curve::new(definition).unwrap();
        assert_eq!(segments::degrees(&curve).len(), curve.span_count());
        for segment in 0..curve.span_count() {
            let mut expected = intervals(&curve);
            expected[segment] = 0.25;
            let edited = segments::with_interval(&curve, segment, 0.25).unwrap();
            assert_eq!((intervals(&edited), edited.points()), (expected, curve.points()));
        }
    }
}

#[test]
fn the_seam_is_the_joint_near_both_ends() {
    let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let curve = Curve::new(Tensioned::new(points).with_ends(Ends::Closed)).unwrap();
    assert_eq!([0.2, 0.8, 2.4, 3.9].map(|at| segments::joint_near(&curve, at)), [3, 0, 1, 3]);
    assert_eq!([0.0, 1.0, 2.4, 4.0].map(|at| segments::segment_at(&curve, at)), [0, 1, 2, 3]);
}

#[test]
fn every_curve_of_the_sample_has_overlays() {
    let mut viewer = opened(&[]);
    viewer.overlays.net = true;
    for id in ids(&viewer) {
        viewer.select(id, 1.5);
        let (scene, (selection, curve)) =
            (viewer.overlay_scene().unwrap(), viewer.selected().unwrap());
        let segment = &scene.iter().nth(1).unwrap().curve;
        let span = segments::span(curve, selection.segment).unwrap();
        let middle = span.start.midpoint(span.end);
        assert_eq!((scene.len(), segment.domain()), (4, [span.start, span.end]));
        assert!(segment.point(middle).unwrap().distance(curve.point(middle).unwrap()) < 1e-12);
    }
}

#[test]
fn surfaces_are_shown_as_isolines_and_saved_as_surfaces() {
    let surface = r#", "surfaces": [{"points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]],
        "u": {"type": "bspline", "degree": 1}, "v": {"type": "bspline", "degree": 1},
        "isolines": [3, 4]}]}"#;
    let folder = Folder::new();
    let path = folder.file("a.json", SCENE.strip_suffix('}').unwrap().to_owned() + surface);
    let before = io::read(&path, &ReadOptions::default()).unwrap();
    let mut viewer = edited(&path);
    assert_eq!(viewer.drawing.curves, 8);
    viewer.select(ids(&viewer)[1], 0.0);
    viewer.edit(MOVE);
    assert!(says(&viewer, NoticeKind::Refused, "isoline"));
    answer(&mut viewer, Viewer::save);
    let after = io::read(&path, &ReadOptions::default()).unwrap();
    assert_eq!((after.scene.len(), after.surfaces), (1, before.surfaces));
    assert!(has_the_move(&path));
}

#[test]
fn another_format_is_saved_beside_its_file() {
    let folder = Folder::new();
    for (name, content, beside) in
        [("a.csv", "0,0\n1,1\n", "a.json"), ("b.json", POLYLINES, "b-2.json")]
    {
        let path = folder.file(name, content);
        let mut viewer = edited(&path);
        answer(&mut viewer, Viewer::save);
        assert!(matches!(viewer.dialog, Some(Dialog::SaveAs { .. })));
        answer(&mut viewer, Viewer::confirm);
        assert_eq!(viewer.title(), format!("{beside} - deboor"));
        assert!(has_the_move(&folder.0.join(beside)));
        assert_eq!(fs::read_to_string(path).unwrap(), content);
    }
}

#[test]
fn no_file_of_another_format_is_replaced() {
    let folder = Folder::new();
    let mut viewer = edited(&folder.file("a.json", SCENE));
    let utf16 = format!("\u{feff}{POLYLINES}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let others: [(_, Vec<u8>); 5] = [
        ("b.svg", "<svg/>".into()),
        ("svg.json", "<svg/>".into()),
        ("package.json", r#"{"version": 1, "name": "x"}"#.into()),
        ("lines.json", POLYLINES.into()),
        ("wide.json", utf16),
    ];
    for (name, content) in others {
        let path = folder.file(name, &content);
        save_as(&mut viewer, &path);
        assert!(matches!(viewer.dialog, Some(Dialog::SaveAs { error: Some(_), .. })), "{name}");
        assert_eq!(fs::read(path).unwrap(), content);
    }
    assert!(viewer.drawing.is_modified());
}

#[test]
fn another_scene_or_a_changed_one_is_replaced_only_after_a_question() {
    let folder = Folder::new();
    for name in ["own.json", "other.JSON"] {
        let mut viewer = edited(&folder.file("own.json", SCENE));
        let path = folder.file(name, format!("{SCENE}\n"));
        save_as(&mut viewer, &path);
        assert!(matches!(viewer.dialog, Some(Dialog::Replace { .. })) && !has_the_move(&path));
        answer(&mut viewer, Viewer::confirm);
        assert!(viewer.dialog.is_none() && has_the_move(&path));
    }
}

#[test]
fn quitting_waits_for_the_save_to_succeed() {
    let folder = Folder::new();
    let path = folder.file("a.json", SCENE);
    let mut viewer = edited(&path);
    viewer.quit();
    assert!(matches!(viewer.dialog, Some(Dialog::Unsaved { .. })) && !viewer.has_quit);
    fs::remove_dir_all(&folder.0).unwrap();
    answer(&mut viewer, Viewer::confirm);
    assert!(
        matches!(viewer.dialog, Some(Dialog::SaveAs { error: Some(_), .. })) && !viewer.has_quit
    );
    fs::create_dir(&folder.0).unwrap();
    answer(&mut viewer, Viewer::confirm);
    assert!(viewer.has_quit && has_the_move(&path));
}

#[test]
fn discarded_edits_are_not_saved() {
    let folder = Folder::new();
    let path = folder.file("a.json", SCENE);
    let mut viewer = edited(&path);
    viewer.quit();
    viewer.discard();
    assert!(viewer.has_quit && viewer.rescue().is_none() && !has_the_move(&path));
}

#[test]
fn a_bad_file_leaves_the_drawing_and_its_edits() {
    let folder = Folder::new();
    let mut viewer = edited(&folder.file("a.json", SCENE));
    viewer.open(vec![folder.file("bad.json", "{")]);
    assert!(viewer.loading.is_none());
    viewer.discard();
    finish_loading(&mut viewer);
    assert!(says(&viewer, NoticeKind::Error, "bad.json"));
    assert_eq!(viewer.title(), "*a.json - deboor");
    let rescued = viewer.rescue().unwrap().unwrap();
    assert!(rescued.ends_with("a-2.json") && has_the_move(&rescued));
}

#[test]
fn several_files_show_together_and_are_saved_over_none() {
    let folder = Folder::new();
    let (a, b) = (folder.file("a.json", SCENE), folder.file("b.json", POLYLINES));
    let mut viewer = opened(&[&a, &folder.0.join("missing.svg"), &b]);
    assert_eq!((viewer.drawing.curves, viewer.title()), (2, "a.json and 1 more - deboor".into()));
    assert!(says(&viewer, NoticeKind::Error, "missing.svg"));
    answer(&mut viewer, Viewer::save);
    assert!(matches!(viewer.dialog, Some(Dialog::SaveAs { .. })));
}

#[test]
fn saving_returns_at_once_and_quitting_waits_for_it() {
    let folder = Folder::new();
    let path = folder.file("a.json", SCENE);
    let mut viewer = edited(&path);
    viewer.save();
    assert!(viewer.is_busy() && viewer.drawing.is_modified());
    answer(&mut viewer, Viewer::quit);
    assert!(viewer.has_quit && has_the_move(&path));
}

#[test]
fn units_light_and_values_outlive_saving() {
    let folder = Folder::new();
    let text = r#"{"version": 1, "units": "in", "shading": "tube", "curves": [
        {"type": "bspline", "degree": 1, "points": [[0, 0], [1, 2]], "values": {"speed": 3}}]}"#;
    let path = folder.file("a.json", text);
    let mut viewer = edited(&path);
    assert_eq!(viewer.view().shading, deboor::scene::Shading::Tube);
    answer(&mut viewer, Viewer::save);
    let saved = io::read(&path, &ReadOptions::default()).unwrap();
    assert_eq!(saved.units.map(|units| units.millimetres()), Some(25.4));
    assert_eq!((saved.shading, saved.scene.value_names()), (Some(viewer.shading), vec!["speed"]));
}

#[test]
fn a_layer_is_switched_without_being_an_edit() {
    let text = r#"{"version": 1, "curves": [
        {"type": "bspline", "degree": 1, "points": [[0, 0], [1, 2], [2, 2]], "name": "cut"},
        {"type": "bspline", "degree": 1, "points": [[0, 0], [1, 3]], "name": "fold", "visible": false}]}"#;
    let mut viewer = opened(&[&Folder::new().file("a.json", text)]);
    viewer.drawing.show_layer(1, true).unwrap();
    viewer.drawing.show_layer(0, false).unwrap();
    let shown: Vec<_> = viewer.drawing.scene().iter().map(|item| item.visible).collect();
    assert_eq!((shown, viewer.drawing.curves, viewer.drawing.spans), (vec![false, true], 1, 1));
    assert!(!viewer.drawing.is_modified());
}

#[test]
fn a_slab_keeps_what_lies_between_its_faces() {
    let mut viewer = opened(&[&Folder::new().file("a.csv", "0,0,0\n3,4,10\n")]);
    viewer.start_slab(2);
    let kept = [3.9, 4.1, 5.9, 6.1].map(|z| viewer.view().clip.keeps(DVec3::new(7.0, 7.0, z)));
    assert_eq!(kept, [false, true, true, false]);
}
