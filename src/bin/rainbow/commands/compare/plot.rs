//! `compare --plot`: one panel for each input, with each method's running estimate.

use std::f64::consts::LN_10;
use std::ops::Range;
use std::path::Path;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use rainbow_count::{Checkpoint, Method};

use super::Comparison;
use crate::failure::{Failure, Result};
use crate::render::{self, escape, number};

const PANEL: (u32, u32) = (860, 440);
const LEGEND_WIDTH: u32 = 150;
const MOST_PANELS: usize = 24;
const FONT: &str = "sans-serif";
/// Okabe and Ito's colors, which readers with any color vision tell apart.
const COLORS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// One method's running estimate.
struct Curve {
    method: Method,
    color: RGBColor,
    points: Vec<Point>,
}

/// Heights are decimal logarithms, of the ratio to the exact count where that is known.
struct Point {
    samples: f64,
    height: f64,
    band: Option<[f64; 2]>,
}

/// An axis of decimal logarithms whose ticks fall on round values, not on round logarithms.
struct Heights(Range<f64>);

impl Ranged for Heights {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, height: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(height, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        let Range { start, end } = self.0;
        let round = |range: Range<f64>| RangedCoordf64::from(range).key_points(8).into_iter();
        let decade = start.floor();
        let ticks: Vec<_> = match end - start {
            ..0.9 => {
                let values = round(10f64.powf(start - decade)..10f64.powf(end - decade));
                values.map(|value| decade + value.log10()).collect()
            }
            ..3.0 => {
                let within =
                    |k: u8| [1.0, 2.0, 5.0].map(|x: f64| decade + f64::from(k) + x.log10());
                (0..4).flat_map(within).collect()
            }
            _ => round(start..end).filter(|height| height.fract() == 0.0).collect(),
        };
        ticks.into_iter().filter(|tick| self.0.contains(tick)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.0.clone()
    }
}

pub fn write(path: &Path, comparisons: &[Comparison]) -> Result {
    if comparisons.len() > MOST_PANELS {
        render::tell("warning", &format!("the plot shows only the first {MOST_PANELS} inputs"));
    }
    let mut svg = String::new();
    draw(&mut svg, &comparisons[..comparisons.len().min(MOST_PANELS)])
        .map_err(|cause| Failure::unwritten(path.display(), cause))?;
    std::fs::write(path, svg).map_err(|cause| Failure::unwritten(path.display(), cause))
}

fn draw(svg: &mut String, comparisons: &[Comparison]) -> Drawn {
    let size = (PANEL.0, PANEL.1 * comparisons.len() as u32);
    let page = SVGBackend::with_string(svg, size).into_drawing_area();
    page.fill(&WHITE)?;
    for (panel, comparison) in page.split_evenly((comparisons.len(), 1)).iter().zip(comparisons) {
        draw_panel(panel, comparison)?;
    }
    page.present()
}

fn curves(comparison: &Comparison, ln_unit: f64) -> Vec<Curve> {
    let height = |ln: f64| (ln - ln_unit) / LN_10;
    let point = |checkpoint: &Checkpoint| Point {
        samples: checkpoint.samples as f64,
        height: height(checkpoint.ln),
        band: checkpoint.interval.map(|interval| {
            [interval.ln_low.unwrap_or(f64::NEG_INFINITY), interval.ln_high].map(height)
        }),
    };
    // Colors go by the list of methods, so that they agree between panels.
    let estimators = comparison.trials.iter().filter(|trial| !trial.method.is_exact());
    let curves = estimators.zip(COLORS.into_iter().cycle()).filter_map(|(trial, color)| {
        let history = trial.first()?.history.iter();
        let points: Vec<_> = history.filter(|c| c.ln.is_finite()).map(point).collect();
        (!points.is_empty()).then_some(Curve { method: trial.method, color, points })
    });
    curves.collect()
}

/// The least and the greatest of `values`, or `fallback` if there are none.
fn extent(values: impl Iterator<Item = f64>, fallback: f64) -> Range<f64> {
    let ranges = values.map(|value| value..value);
    ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(fallback..fallback)
}

fn draw_panel(panel: &Area, comparison: &Comparison) -> Drawn {
    let ln_exact = comparison.exact.as_ref().ok().and_then(|exact| exact.ln);
    let curves = curves(comparison, ln_exact.unwrap_or(0.0));
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let samples = extent(points().map(|point| point.samples), 1.0);
    // At least a decade, so that the axis has a label.
    let (left, right) = (samples.start / 1.2, (samples.end * 1.2).max(samples.start * 10.0));
    let heights = extent(points().map(|point| point.height).chain(ln_exact.map(|_| 0.0)), 0.0);
    let margin = (0.25 * (heights.end - heights.start)).max(0.05);
    let (bottom, top) = (heights.start - margin, heights.end + margin);

    let (plot_area, legend_area) = panel.split_horizontally(PANEL.0 - LEGEND_WIDTH);
    let mut chart = ChartBuilder::on(&plot_area)
        .caption(escape::one_line(&comparison.name), (FONT, 20))
        .margin(14)
        .x_label_area_size(48)
        .y_label_area_size(96)
        .build_cartesian_2d((left..right).log_scale(), Heights(bottom..top))?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.08))
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17))
        .x_desc("samples")
        .y_desc(if ln_exact.is_some() { "estimate / exact count" } else { "estimate" })
        .x_label_formatter(&|&x| if x < 1e5 { format!("{x:.0}") } else { format!("{x:.0e}") })
        .y_label_formatter(&|height| number::from_ln(height * LN_10))
        .draw()?;

    for Curve { color, points, .. } in &curves {
        let edge = |end: usize| {
            points.iter().filter_map(move |p| Some((p.samples, p.band?[end].clamp(bottom, top))))
        };
        let outline: Vec<_> = edge(0).chain(edge(1).rev()).collect();
        chart.draw_series([Polygon::new(outline, color.mix(0.15))])?;
    }
    let mut legend = Vec::new();
    if ln_exact.is_some() {
        chart.draw_series(LineSeries::new([(left, 0.0), (right, 0.0)], BLACK.stroke_width(2)))?;
        legend.push(("exact count", BLACK));
    }
    for Curve { method, color, points } in &curves {
        let line = points.iter().map(|point| (point.samples, point.height));
        chart.draw_series(LineSeries::new(line, color.filled().stroke_width(2)).point_size(2))?;
        legend.push((method.name(), *color));
    }
    draw_legend(&legend_area, &legend)
}

/// Beside the chart, where it hides no curve.
fn draw_legend(area: &Area, entries: &[(&str, RGBColor)]) -> Drawn {
    let label =
        |text: &str, y: i32| area.draw(&Text::new(text.to_owned(), (32, y - 6), (FONT, 15)));
    let mut y = 56;
    for (name, color) in entries {
        area.draw(&PathElement::new([(0, y), (24, y)], color.stroke_width(3)))?;
        label(name, y)?;
        y += 24;
    }
    area.draw(&Rectangle::new([(0, y - 7), (24, y + 7)], BLACK.mix(0.15).filled()))?;
    label("interval", y)
}
