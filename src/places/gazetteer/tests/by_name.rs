//! Tests of finding places by name.

use crate::coords::LatLon;
use crate::places::Kind;
use crate::places::gazetteer::names::{self, Id};
use crate::places::gazetteer::{
    Fit, Guess, Place, Viewpoint, countries, geography, meanings, suggestions, towns, warm_up,
};
use crate::text::fold::fold;

/// Each case is a text, the start of a name and the end of a context. Asserts that the first
/// suggestion for the text is such a place, and has this fit.
fn assert_first(fit: Fit, cases: &[(&str, &str, &str)]) {
    for &(text, start, end) in cases {
        let found = suggestions(text, 5, None);
        let right = found.first().is_some_and(|first| {
            let place = &first.place;
            let context = if place.kind == Kind::Country { "country" } else { &place.context };
            place.name.starts_with(start) && context.ends_with(end) && first.fit == fit
        });
        assert!(right, "{text}: {found:#?}");
    }
}

/// The place that the text means. Panics if there is none, or if the answer has a doubt.
#[track_caller]
pub(super) fn known(text: &str) -> Place {
    let found = meanings(text, None);
    assert_eq!(found.doubt, None, "{text}: {:#?}", found.places);
    found.places.into_iter().next().unwrap_or_else(|| panic!("{text} is not found"))
}

#[test]
fn prominence_ranks_across_kinds() {
    for (text, kind, name) in [
        ("Colorado", Kind::State, "Colorado"),
        ("Bali", Kind::Island, "Bali"),
        ("Tasmania", Kind::State, "Tasmania"),
        ("New York", Kind::Town, "New York City"),
        ("New York State", Kind::State, "New York"),
        ("Madrid", Kind::Town, "Madrid"),
        ("Bayern", Kind::State, "Bavaria"),
        ("Wales", Kind::State, "Wales"),
        ("Africa", Kind::Continent, "Africa"),
        ("the Alps", Kind::Range, "Alps"),
        ("Gobi", Kind::Desert, "Gobi Desert"),
        ("Atlantic", Kind::Sea, "Atlantic Ocean"),
        ("South Pole", Kind::Pole, "South Pole"),
        ("Heathrow", Kind::Airport, "London Heathrow Airport"),
        ("Colorado, Brazil", Kind::Town, "Colorado"),
        ("Canterbury, Kent", Kind::Town, "Canterbury"),
        ("White House, TN", Kind::Town, "White House"),
    ] {
        let place = meanings(text, None).places.remove(0);
        assert_eq!((place.kind, place.name.as_str()), (kind, name), "{text}");
    }
    for text in ["Colorado", "Bali", "New York", "Paris", "Luxembourg", "USA", "LHR", "Bombay"] {
        known(text);
    }
    for text in ["Georgia", "Washington", "Cambridge", "lhr", "London airport"] {
        assert!(meanings(text, None).doubt.is_some(), "{text}");
    }
}

#[test]
fn generic_words_are_interchangeable_and_optional() {
    for text in ["Everest", "Mt. Everest", "Mt.Everest", "Mont Everest", "monte everest"] {
        assert_eq!(known(text).height_m, Some(8848), "{text}");
    }
    assert_eq!(known("Mount Blanc, Italy").name, "Mont Blanc");
    assert_eq!(known("Lac Titicaca").name, "Lake Titicaca");
    assert_eq!(known("Flughafen Wien").context, "VIE, AT");
    assert_eq!(meanings("Frankfurt Airport", None).places[0].context, "FRA, DE");
}

#[test]
fn nicknames_prefixes_and_unlikely_typos_are_only_suggested() {
    for (text, suggested) in [
        ("Big Apple", "New York City"),
        ("Acropolis", "Little Rock"),
        ("San Fran", "San Francisco"),
        ("Philedelpia", "Philadelphia"),
        ("Hallstatt", "Hallstadt"),
    ] {
        assert_eq!(meanings(text, None).places, [], "{text}");
        assert_eq!(suggestions(text, 1, None)[0].place.name, suggested);
    }
    for text in ["Big Ben", "Central Park", "1600 Pennsylvania"] {
        assert_eq!(meanings(text, None).places, [], "{text}");
    }
}

#[test]
fn a_postcode_is_accepted_and_may_decide_the_country() {
    for (text, context) in [
        ("10115 Berlin", "DE"),
        ("D-80331 München", "DE"),
        ("114 55 Stockholm", "SE"),
        ("1012 AB Amsterdam", "NL"),
        ("Denver, CO 80202-1234", "Colorado, US"),
        ("London N6A 3K7", "Ontario, CA"),
        ("London SW1A 1AA", "GB"),
        ("Birmingham 35203", "Alabama, US"),
        ("Perth PH1", "GB"),
    ] {
        assert!(meanings(text, None).places[0].context.ends_with(context), "{text}");
    }
}

#[test]
fn a_namesake_near_the_view_ranks_first() {
    let from = |lat, lon, radius_m| {
        let viewpoint = Viewpoint { center: LatLon::new(lat, lon).unwrap(), radius_m };
        suggestions("Portland", 1, Some(viewpoint)).remove(0).place.context
    };
    assert_eq!(from(43.9, -70.0, 50e3), "Maine, US");
    assert_eq!(from(43.9, -70.0, 9000e3), "Oregon, US");
}

#[test]
fn case_accents_and_punctuation_do_not_matter() {
    assert_first(
        Fit::Exact,
        &[
            ("SAO PAULO", "São Paulo", "BR"),
            ("giessen, hesse", "Gießen", "DE"),
            ("tromso", "Tromsø", "NO"),
            ("lodz", "Łódź", "PL"),
            ("İSTANBUL", "Istanbul", "TR"),
            ("xian", "Xi", "CN"),
            ("Saint Louis", "St. Louis", "US"),
            ("st etienne", "Saint-Étienne", "FR"),
            ("winston salem", "Winston-Salem", "US"),
            ("Ft. Worth", "Fort Worth", "US"),
        ],
    );
}

#[test]
fn other_names_are_known() {
    assert_first(
        Fit::Exact,
        &[
            ("München", "Munich", "DE"),
            ("Munich", "Munich", "DE"),
            ("東京", "Tokyo", "JP"),
            ("Москва", "Moscow", "RU"),
            ("NYC", "New York", "US"),
            ("New York", "New York", "US"),
            ("Bombay", "Mumbai", "IN"),
            ("서울", "Seoul", "KR"),
            ("ΑΘΗΝΑ", "Athens", "GR"),
            ("USA", "United States", "country"),
            ("UK", "United Kingdom", "country"),
            ("Deutschland", "Germany", "country"),
            ("日本", "Japan", "country"),
            ("Monaco", "Monaco", "country"),
            ("Granada", "Granada", "ES"),
        ],
    );
}

#[test]
fn a_prefix_gives_the_biggest_place() {
    assert_first(
        Fit::Prefix,
        &[
            ("par", "Paris", "FR"),
            ("san fr", "San Francisco", "US"),
            ("los", "Los Angeles", "US"),
            ("germ", "Germany", "country"),
            ("San Fran, CA", "San Francisco", "US"),
        ],
    );
}

#[test]
fn one_typo_in_a_well_known_name_is_accepted_and_more_are_only_suggested() {
    assert_first(
        Fit::Guessed(Guess::Typo),
        &[
            ("Berlni", "Berlin", "DE"),
            ("Lodnon", "London", "GB"),
            ("Cicago", "Chicago", "US"),
            ("ebrlin", "Berlin", "DE"),
            ("Denverr", "Denver", "US"),
            ("New Yrok", "New York", "US"),
            ("Germnay", "Germany", "country"),
        ],
    );
    assert_first(
        Fit::Weak,
        &[
            ("Philedelpia", "Philadelphia", "US"),
            ("Albaquerqe", "Albuquerque", "US"),
            ("Portlnad, Maine", "Portland", "Maine, US"),
            ("San Farnci", "San Francisco", "US"),
            ("Мосвка", "Moscow", "RU"),
        ],
    );
}

#[test]
fn qualifiers_choose_among_namesakes() {
    assert_first(
        Fit::Exact,
        &[
            ("Paris, Texas", "Paris", "Texas, US"),
            ("Springfield IL", "Springfield", "Illinois, US"),
            ("Cordoba, AR", "Córdoba", "AR"),
            ("Portland, Maine, US", "Portland", "Maine, US"),
            ("portland maine united states", "Portland", "Maine, US"),
            ("London UK", "London", "GB"),
            ("London ON", "London", "Ontario, CA"),
            ("Cambridge, England", "Cambridge", "GB"),
            ("Washington, D.C.", "Washington", "Columbia, US"),
            ("Paris,", "Paris", "FR"),
        ],
    );
    assert_first(
        Fit::Guessed(Guess::Qualifier),
        &[
            ("Paris, Tex", "Paris", "Texas, US"),
            ("Paris tex", "Paris", "Texas, US"),
            ("Portland, Maine, Uni", "Portland", "Maine, US"),
            ("Berlin, Deut", "Berlin", "DE"),
        ],
    );
}

#[test]
fn text_that_names_no_place_gives_no_suggestions() {
    let long = "a ".repeat(100);
    for text in [
        "",
        " ,.",
        ", France",
        "Paris, Narnia",
        "Springfield ZZ",
        "Denver, Germany",
        "Baker Street",
        "1600 Pennsylvania Avenue",
        "10 Downing Street, London",
        "Hauptstraße 5, Berlin",
        "𠀀𠀀𠀀𠀀𠀀",
        "\0",
        &long,
    ] {
        assert_eq!(suggestions(text, 5, None), [], "{text}");
    }
}

#[test]
fn a_limit_only_shortens_the_list() {
    let all = suggestions("spring", usize::MAX, None);
    assert!(all.iter().enumerate().all(|(index, place)| !all[..index].contains(place)));
    for limit in [0, 1, 7] {
        assert_eq!(suggestions("spring", limit, None), all[..limit]);
    }
}

#[test]
fn an_extent_is_the_main_landmass() {
    let edges = |name| known(name).extent.map(|b| [b.west, b.east].map(f64::round));
    assert_eq!(edges("France"), Some([-5.0, 10.0]));
    assert_eq!(edges("USA"), Some([-125.0, -67.0]));
    assert!(edges("Russia").is_some_and(|[west, east]| west < 28.0 && east == 191.0));
    assert!(edges("Fiji").is_some_and(|[west, east]| west > 170.0 && east == 182.0));
}

#[test]
fn every_key_is_sorted_and_folded_and_leads_to_a_place() {
    warm_up();
    assert!(names::starting_with("").names().map(|name| name.key).is_sorted());
    for name in names::starting_with("").names() {
        let key = str::from_utf8(name.key).unwrap();
        assert!(!key.is_empty() && fold(key) == key, "{key}");
        assert!(match name.id {
            Id::Country(number) => countries::record(number).is_some(),
            Id::Town(number) => towns::ranking_data(number).is_some(),
            Id::Geography(number) => geography::ranking_data(number).is_some(),
        });
    }
}

#[test]
fn every_town_is_indexed_under_the_name_it_shows() {
    let mut count = 0;
    for (number, town) in (0..).map_while(|n| Some((n, towns::place(n)?))) {
        let key = fold(&town.name);
        assert!(
            names::starting_with(&key).exact_names().any(|name| name.id == Id::Town(number)),
            "{town:?}"
        );
        count += 1;
    }
    assert!(count > 69_000);
}
