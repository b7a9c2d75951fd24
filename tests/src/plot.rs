//! Charts for the docs, as SVG.

use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

/// They stay apart for readers who confuse red and green.
const COLORS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(213, 94, 0),
    RGBColor(0, 0, 0),
];

pub type Series = (String, Vec<(f64, f64)>);

pub struct Chart<'a> {
    pub title: &'a str,
    pub x: &'a str,
    pub y: &'a str,
    /// Joined by lines.
    pub curves: Vec<Series>,
    /// As dots.
    pub clouds: Vec<Series>,
}

impl Chart<'_> {
    pub fn save(
        &self,
        path: &Path,
        x: impl AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
        y: impl AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    ) -> Result<(), Box<dyn Error>> {
        let area = SVGBackend::new(path, (760, 420)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(self.title, ("sans-serif", 20))
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(x, y)?;
        let short = |value: &f64| format!("{}", (value * 1e6).round() / 1e6);
        (chart.configure_mesh().x_desc(self.x).y_desc(self.y))
            .x_label_formatter(&short)
            .y_label_formatter(&short)
            .label_style(("sans-serif", 15))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;
        let mut colors = COLORS.into_iter().cycle();
        for ((name, points), color) in self.clouds.iter().zip(&mut colors) {
            let dot = move |at| Circle::new(at, 3, color.mix(0.7).filled());
            let drawn = chart.draw_series(
                points.iter().map(|&at| Circle::new(at, 3, color.mix(0.7).filled())),
            )?;
            drawn.label(name).legend(move |(x, y)| dot((x + 10, y)));
        }
        for ((name, points), color) in self.curves.iter().zip(&mut colors) {
            let line = color.stroke_width(2);
            let drawn = chart.draw_series(LineSeries::new(points.iter().copied(), line))?;
            drawn.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], line));
        }
        (chart.configure_series_labels().position(SeriesLabelPosition::UpperLeft))
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.85))
            .draw()?;
        Ok(area.present()?)
    }
}
