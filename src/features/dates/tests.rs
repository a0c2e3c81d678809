//! Tests of written dates. The expected moments are in ISO 8601, which has a parser of its own.

use super::*;
use crate::features::Time;

#[test]
fn each_form_gives_the_moment_that_iso_8601_gives() {
    for (iso, forms) in [
        (
            "2020-07-25",
            "25/07/2020|7/25/2020|25.7.2020|25. 7. 2020|25-07-2020|2020/07/25|2020.07.25.|2020-7-25|\
             25 July 2020|25th of July, 2020|25-Jul-20|25JUL2020|Jul. 25, 2020|July 25th 2020|\
             Saturday, July 25, 2020|25. Juli 2020|25 juil. 2020|25 de julio de 2020|2020-Jul-25|\
             25 июля 2020|2020年7月25日|2020년 7월 25일|Sa., 25.07.2020",
        ),
        ("2020-03-17", "Mar 17, 2020|mar 17 mar 2020|17. März 2020|17 mrt 2020"),
        (
            "2020-07-25T13:30",
            "25/07/2020 13:30|7/25/2020 1:30 PM|7/25/2020, 1:30:00\u{202f}p.m.|25.07.2020 13.30|\
             25/07/2020 13h30|25.07.2020, 13:30 Uhr|July 25, 2020 at 1:30pm|2020:07:25 13:30:00|\
             Sat Jul 25 13:30:00 2020",
        ),
        ("2020-07-25T00:05", "7/25/2020 12:05 AM|25/07/2020 0:05"),
        ("2020-07-26T00:00", "25/07/2020 24:00"),
        ("2020-07-25T13:30:15.25", "2020/07/25 13:30:15.250|25.07.2020 13:30:15,25"),
        (
            "2020-07-25T13:30Z",
            "2020/07/25 15:30:00+02|2020/07/25 19:00:00+0530|Sat, 25 Jul 2020 13:30:00 GMT|\
             25/Jul/2020:06:30:00 -0700|2020-07-25 13:30:00 UTC|25.07.2020 15:30 CEST|\
             Sat Jul 25 09:30:00 EDT 2020|Sat Jul 25 2020 15:30:00 GMT+0200 (Central European Summer Time)",
        ),
    ] {
        for form in forms.split('|') {
            let time = read_date(form, None);
            assert_eq!(time, Time::parse(iso), "{form}");
            assert_eq!(time.unwrap().to_string(), form);
        }
    }
}

/// The flag's name for the order, with a question mark if that is a guess.
fn order_of(header: &str, values: &str) -> String {
    let mut survey = Survey::new(header);
    for value in values.split('|') {
        survey.add(value);
    }
    match survey.verdict(None) {
        _ if !survey.is_column_of_dates() => "text".into(),
        Verdict::Known(order) => order.name().into(),
        Verdict::Guessed { order, .. } => format!("{}?", order.name()),
        Verdict::Mixed => "mixed".into(),
    }
}

#[test]
fn the_whole_column_decides_the_order() {
    for (values, order) in [
        ("04/03/2021|25/07/2020", "dmy"),
        ("04/03/2021|NA|07/25/2020", "mdy"),
        ("04/03/2021|05/06/2021", "dmy?"),
        ("04/04/2021|05/05/2021", "dmy"),
        ("4/3/2021 1:30 PM", "mdy?"),
        ("01/01/2021|02/01/2021|03/01/2021", "mdy?"),
        ("25/07/2020|07/25/2020", "mixed"),
        ("25/07/98|04/03/21", "dmy"),
        ("98/07/25|21/03/04", "ymd"),
        ("25/07/2020|soon", "text"),
        ("25/07/2020|31/02/2020", "text"),
    ] {
        assert_eq!(order_of("date", values), order, "{values}");
    }
}

#[test]
fn versions_ids_and_fractions_are_not_dates() {
    for text in [
        "1.2.3",
        "1.2.10",
        "10.11.12",
        "2021.1.3",
        "10.0.1941",
        "1.2.3456",
        "1/2",
        "3/4/5",
        "10/12/14",
        "12-03-45",
        "001-02-2020",
        "1-2-2020-7",
        "1.2.2020.1",
        "192.168.1.1",
        "12:30:15",
        "1/2-2020",
        "May",
        "5 Mar",
        "May 2020",
        "12 Main 2020",
        "1 May 5",
    ] {
        assert_eq!(order_of("value", text), "text", "{text}");
    }
    for header in ["version", "parcel_id", "Part No."] {
        assert_eq!(order_of(header, "2021.06.01|25-07-2020"), "text", "{header}");
    }
}
