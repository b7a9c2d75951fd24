//! The experiments of the paper, as Markdown tables and plots.

use clap::Parser;
use rayon::prelude::*;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Instant;
use ta_automata::{Automaton, TabakovVardi};
use tac_tests::corpus::{Row, reduced, size, table, total};
use tac_tests::plot::{Chart, Series};

const METHODS: [&str; 6] = ["ru", "ruq", "ruqp", "heavy", "heavy:2,4", "best"];

/// Reruns the paper's experiments.
#[derive(Parser)]
struct Options {
    /// The folder with artmc/, forester/ and their .tsv files
    corpus: PathBuf,
    /// Draw methods.svg and density.svg into this folder
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
    /// Random automata for each density; the paper has 400
    #[arg(long, default_value_t = 400)]
    samples: u64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let rows =
        table(&options.corpus, "artmc").into_iter().filter(|row| row.text("paper_row") != "-");
    let (moderate, larger): (Vec<Row>, Vec<Row>) =
        rows.partition(|row| row.text("paper_row").starts_with("A0"));
    let forester = table(&options.corpus, "forester");
    let sets = [("moderate ARTMC", &moderate), ("larger ARTMC", &larger), ("Forester", &forester)];
    for (name, rows) in &sets[..2] {
        paper_table(name, rows)?;
    }
    methods(&sets, options.plots.as_deref())?;
    sweep(options.samples, options.plots.as_deref())
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole as f64
}

fn paper_table(name: &str, rows: &[Row]) -> Result<(), Box<dyn Error>> {
    println!(
        "## Heavy(1,1) on the {} {name} automata\n\nStates count ψ, as in the paper.\n",
        rows.len()
    );
    println!(
        "| Automaton | States | Rules | States after | Rules after | % states | % rules | ms |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for row in rows {
        let (name, input) = (row.text("paper_row"), row.automaton());
        let (before, start) = (size(&input), Instant::now());
        let after = size(&reduced(&input, "heavy"));
        let (states, left, time) = (before.0 + 1, after.0 + 1, 1e3 * start.elapsed().as_secs_f64());
        let shares = format!("{:.1} | {:.1}", percent(left, states), percent(after.1, before.1));
        println!(
            "| {name} | {states} | {} | {left} | {} | {shares} | {time:.1} |",
            before.1, after.1
        );
        if after != row.size("heavy_") {
            return Err(format!("{name} differs from the paper").into());
        }
    }
    println!();
    Ok(())
}

fn methods(sets: &[(&str, &Vec<Row>)], plots: Option<&Path>) -> Result<(), Box<dyn Error>> {
    println!(
        "## Methods compared\n\nThe mean share of states / of rules that is left, in percent.\n"
    );
    println!("| Automata | `{}` |\n|---|{}", METHODS.join("` | `"), "--:|".repeat(METHODS.len()));
    let mut curves: Vec<Series> = METHODS.map(|method| (method.to_owned(), Vec::new())).into();
    for (name, rows) in sets {
        let inputs: Vec<Automaton> =
            rows.iter().map(Row::automaton).filter(|one| one.rule_count() > 0).collect();
        print!("| {} {name} |", inputs.len());
        for (method, points) in &mut curves {
            let shares = |input: &Automaton| {
                let (before, after) = (size(input), size(&reduced(input, method)));
                (percent(after.0 + 1, before.0 + 1), percent(after.1, before.1))
            };
            let (states, rules): (Vec<f64>, Vec<f64>) = inputs.par_iter().map(shares).unzip();
            let mean = |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64;
            print!(" {:.1} / {:.1} |", mean(&states), mean(&rules));
            points.extend(rules.into_iter().map(|share| (0.0, share)));
        }
        println!();
    }
    for (_, points) in &mut curves {
        points.sort_by(|a, b| a.1.total_cmp(&b.1));
        let count = points.len();
        points
            .iter_mut()
            .enumerate()
            .for_each(|(rank, point)| *point = (point.1, percent(rank + 1, count)));
    }
    let chart = Chart {
        title: "ARTMC and Forester: higher is better",
        x: "rules left, %",
        y: "automata with at most that left, %",
        curves,
        clouds: Vec::new(),
    };
    plots.map_or(Ok(()), |folder| chart.save(&folder.join("methods.svg"), 0.0..100.0, 0.0..100.0))
}

fn sweep(samples: u64, plots: Option<&Path>) -> Result<(), Box<dyn Error>> {
    let methods = &METHODS[..5];
    println!(
        "\n## Random automata\n\nThe mean number of states left of 100, over {samples} automata.\n"
    );
    println!("| Density | `{}` |\n|---|{}", methods.join("` | `"), "--:|".repeat(methods.len()));
    let mut curves: Vec<Series> =
        methods.iter().map(|&method| (method.to_owned(), Vec::new())).collect();
    for density in (2..=12).map(|halves| f64::from(halves) / 2.0) {
        let model = TabakovVardi::new(100, 2, density, 0.8);
        let inputs: Vec<Automaton> =
            (0..samples).map(|seed| model.generate(seed)).collect::<Result<_, _>>()?;
        print!("| {density:.1} |");
        for (method, points) in &mut curves {
            let sizes: Vec<_> =
                inputs.par_iter().map(|input| size(&reduced(input, method))).collect();
            let mean = total(sizes).0 as f64 / samples as f64;
            print!(" {mean:.1} |");
            points.push((density, mean));
        }
        println!();
    }
    let chart = Chart {
        title: "Random automata of 100 states: lower is better",
        x: "transition density",
        y: "states left, mean",
        curves,
        clouds: Vec::new(),
    };
    plots.map_or(Ok(()), |folder| chart.save(&folder.join("density.svg"), 0.0..6.0, 0.0..105.0))
}
