use crate::places::gazetteer::fold::fold;
use crate::places::gazetteer::names::{self, Id};
use crate::places::gazetteer::{Fit, countries, search, towns, warm_up};

/// Each text must give first a place whose "name, context" starts and ends like this.
fn assert_first(fit: Fit, cases: &[(&str, &str, &str)]) {
    for &(text, start, end) in cases {
        let found = search(text, 5);
        let right = found.first().is_some_and(|place| {
            place.name.starts_with(start) && place.context.ends_with(end) && place.fit == fit
        });
        assert!(right, "{text}: {found:#?}");
    }
}

#[test]
fn case_accents_and_punctuation_do_not_matter() {
    assert_first(
        Fit::Exact,
        &[
            ("SAO PAULO", "São Paulo", "BR"),
            ("giessen", "Gießen", "DE"),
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
fn a_beginning_gives_the_biggest_place() {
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
fn typos_are_forgiven() {
    assert_first(
        Fit::Typo,
        &[
            ("Berlni", "Berlin", "DE"),
            ("Lodnon", "London", "GB"),
            ("Cicago", "Chicago", "US"),
            ("ebrlin", "Berlin", "DE"),
            ("Denverr", "Denver", "US"),
            ("New Yrok", "New York", "US"),
            ("Philedelpia", "Philadelphia", "US"),
            ("Albaquerqe", "Albuquerque", "US"),
            ("Germnay", "Germany", "country"),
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
        Fit::Prefix,
        &[
            ("Paris, Tex", "Paris", "Texas, US"),
            ("Paris tex", "Paris", "Texas, US"),
            ("Portland, Maine, Uni", "Portland", "Maine, US"),
            ("Berlin, Deut", "Berlin", "DE"),
        ],
    );
}

#[test]
fn what_is_no_town_gives_nothing() {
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
        assert_eq!(search(text, 5), [], "{text}");
    }
}

#[test]
fn a_limit_only_shortens_the_list() {
    let all = search("spring", usize::MAX);
    assert!(all.iter().enumerate().all(|(index, place)| !all[..index].contains(place)));
    for limit in [0, 1, 7] {
        assert_eq!(search("spring", limit), all[..limit]);
    }
}

#[test]
fn an_extent_is_the_main_landmass() {
    let edges = |name| search(name, 1)[0].extent.map(|b| [b.west, b.east].map(f64::round));
    assert_eq!(edges("France"), Some([-5.0, 10.0]));
    assert_eq!(edges("USA"), Some([-125.0, -67.0]));
    assert!(edges("Russia").is_some_and(|[west, east]| west < 28.0 && east == 191.0));
    assert!(edges("Fiji").is_some_and(|[west, east]| west > 170.0 && east == 182.0));
}

#[test]
fn every_key_is_in_order_folded_alike_and_leads_to_a_place() {
    warm_up();
    assert!(names::starting_with("").names().map(|name| name.key).is_sorted());
    for name in names::starting_with("").names() {
        let key = str::from_utf8(name.key).unwrap();
        assert!(!key.is_empty() && fold(key) == key, "{key}");
        assert!(match name.id {
            Id::Country(number) => countries::listing(number).is_some(),
            Id::Town(number) => towns::facts(number).is_some(),
        });
    }
}

#[test]
fn every_town_is_indexed_under_the_name_it_shows() {
    let mut count = 0;
    for (number, town) in (0..).map_while(|n| Some((n, towns::place(n, Fit::Exact)?))) {
        let key = fold(&town.name);
        assert!(
            names::starting_with(&key).complete().any(|name| name.id == Id::Town(number)),
            "{town:?}"
        );
        count += 1;
    }
    assert!(count > 69_000);
}
