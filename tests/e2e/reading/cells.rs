//! What the cells of a table mean: dates, ODK's positions, rows of totals, and numbers that only
//! look like positions.

use super::Info;
use crate::support::assert_has;
use crate::support::command::Home;

/// A table of the places Older and Newer, which opened on these dates.
fn openings([older, newer]: [&str; 2]) -> String {
    format!("name,lat,lon,opened\nOlder,-31,-128,\"{older}\"\nNewer,-33,-120,\"{newer}\"\n")
}

/// Which of the two places are on the map.
fn shown(home: &Home, file: &str, options: &[&str]) -> Vec<&'static str> {
    let view = ["render", file, "--source", "builtin", "--zoom", "5", "-32,-124"];
    let map = home.run_words(&[&view, options].concat()).stdout;
    ["Older", "Newer"].into_iter().filter(|name| map.contains(name)).collect()
}

#[test]
fn written_dates_are_filtered_by_time() {
    let home = Home::new();
    for dates in [
        ["25/07/2020", "04/03/2021"],
        ["12/25/2020 1:30 PM", "3/4/2021 9:00 AM"],
        ["2020/12/04", "2021/03/04 10:00:00+02"],
        ["25. Juli 2020", "4. März 2021"],
    ] {
        home.write("a.csv", openings(dates));
        let info = Info::of(&home, "a.csv", &[]);
        assert_eq!(info.layer()["fields"][3]["type"], "time", "{dates:?}");
        assert_eq!(info.notes(), "", "{dates:?}");
        assert_eq!(shown(&home, "a.csv", &["--where", "opened >= 2021-01-01"]), ["Newer"]);
        assert_eq!(shown(&home, "a.csv", &["--where", "opened < 2021-03-01"]), ["Older"]);
        let as_written = format!("opened = '{}'", dates[1]);
        assert_eq!(shown(&home, "a.csv", &["--where", &as_written]), ["Newer"]);
        assert_has(&home.run("inspect -33,-120 a.csv --json").ok(), dates[1]);
    }
}

#[test]
fn an_order_that_is_guessed_has_a_note_and_can_be_changed() {
    let home = Home::new();
    home.write("a.csv", openings(["09/02/2021", "02/09/2021"]));
    assert_has(&Info::of(&home, "a.csv", &[]).notes(), "add --date-order mdy");
    assert_eq!(Info::of(&home, "a.csv", &["--date-order", "mdy"]).notes(), "");
    let filter = "opened > 2021-06-01";
    assert_eq!(shown(&home, "a.csv", &["--where", filter]), ["Newer"]);
    assert_eq!(shown(&home, "a.csv", &["--where", filter, "--date-order", "mdy"]), ["Older"]);
}

#[test]
fn dates_are_compared_as_dates_in_geojson_and_among_remarks() {
    let home = Home::new();
    let feature = |name: &str, [lon, lat]: [i32; 2], opened: &str| {
        serde_json::json!({
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
            "properties": {"name": name, "opened": opened},
        })
    };
    let features =
        [feature("Older", [-128, -31], "25/07/2020"), feature("Newer", [-120, -33], "04/03/2021")];
    home.write(
        "a.geojson",
        serde_json::json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    home.write("a.csv", openings(["25/07/2020", "04/03/2021"]) + "Other,-35,-122,soon\n");
    for file in ["a.geojson", "a.csv"] {
        assert_eq!(shown(&home, file, &["--where", "opened >= 2021-01-01"]), ["Newer"], "{file}");
    }
}

#[test]
fn odk_cells_are_points_lines_and_areas() {
    let trace = "-1.2921 36.8219 0.0 0.0;-1.2950 36.8300 0.0 0.0; -1.3000 36.8150 0.0 0.0;";
    for (text, counts) in [
        ("id,gps\n1,-1.2921 36.83 1661.0 4.5\n2,-1.3 36.815 1700.2 5.0\n".into(), [2, 2]),
        ("id,a\n1,-1.2921 36.83 1661.0 4.5\n2,-1.3000 36.815 0 0\n".into(), [2, 2]),
        (format!("id,a\n1,{trace}\n"), [1, 3]),
        (format!("Survey\n\nid,path\n1,{trace}\n"), [1, 3]),
        (format!("\"id\";\"path\"\n\"1\";\"{trace}\"\n"), [1, 3]),
    ] {
        let info = Info::from_text("a.csv", &text);
        assert_eq!(info.counts(), counts, "{text}");
        info.assert_bounds([36.815, -1.3, 36.83, -1.2921], 1e-6);
    }
    // Only an area has anything at a place between its edges.
    let home = Home::new();
    for (header, is_area) in [("field", true), ("geotrace", false)] {
        home.write("a.csv", format!("id,{header}\nplot,{trace}-1.2921 36.8219 0.0 0.0\n"));
        let found = home.run("inspect -1.2957,36.8223 a.csv --json").stdout;
        assert_eq!(found.contains("plot"), is_area, "{found}");
    }
}

#[test]
fn statistics_are_refused_with_options_that_open_them() {
    let home = Home::new();
    home.write(
        "a.csv",
        "country,gdp_growth,inflation\nA,2.3456789,5.1234567\nB,1.2345678,3.7654321\n",
    );
    let options = "--lat-column 2 --lon-column 3";
    assert_has(&home.run("info a.csv").stderr, options);
    assert_has(&home.run(&format!("info a.csv {options}")).ok(), "\"gdp_growth\" as latitude");
    for text in [
        "\"\",\"speed\",\"dist\"\n\"1\",4,2\n\"2\",4,10\n\"3\",7,4\n",
        "\"\",\"dat\"\n\"1\",2.79\n\"2\",2.93\n\"3\",3.22\n",
        "name,height,weight\nAda,5.41234,61.23456\nBen,5.91234,80.65432\n",
    ] {
        home.write("a.csv", text);
        assert_has(&home.run("info a.csv").stderr, "--lat-column");
    }
    for header in ["id,coord1,coord2", "station,first,second"] {
        Info::from_text("a.csv", &format!("{header}\nA,48.8584,2.2945\n"))
            .assert_only_at([48.8584, 2.2945]);
    }
}

#[test]
fn convert_leaves_a_row_of_totals_empty() {
    let home = Home::new();
    // The rows fill more than one of the chunks that are converted in parallel.
    let rows = "A,0.05,0.1\n".repeat(1000);
    home.write("a.csv", format!("name,lat,lon\n{rows}Total,1,2\nSum,51,102\nAverage,0.051,0.1\n"));
    let output = home.run("convert a.csv --add lat");
    assert!(output.stdout.ends_with("Total,1,2,1.000000\nSum,51,102,\nAverage,0.051,0.1,\n"));
    assert_has(&output.stderr, "line 1003: it sums up");
}
