//! The kinds of place: the schemas' tags for each, its name in plain words, and the words that
//! people type for it.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::words::folded_words;

pub(super) const ATM: &str = "cash machine";
/// These kinds are named after the street or the station that they belong to.
pub(super) const NAMED_AFTER_OTHERS: [&str; 6] =
    ["bus stop", "station entrance", "bike hire", "car park", "information", "platform"];
/// People say these of the metro too, but mostly mean a railway.
const RAILWAY_WORDS: [&str; 2] = ["train", "train station"];
/// A shorter text is not taken for the start of a kind, because it starts too many names as well.
const MIN_PREFIX_BYTES: usize = 4;

/// Each row has a kind's name, its tags, and the other words for it. A word may be in several rows.
/// A tag that is not listed is its own name, so `florist` is found too. The words were chosen by a
/// language model.
#[rustfmt::skip]
const KINDS: &[(&str, &str, &str)] = &[
    ("café", "cafe", "coffee, coffee shop, coffeehouse, espresso, tea room, caffe, kaffee, food, breakfast"),
    ("coffee seller", "coffee", "coffee beans"),
    ("restaurant", "restaurant", "food, eat, dinner, lunch, diner, ristorante, restaurante"),
    ("fast food", "fast_food food_court", "food, eat, lunch, takeaway, takeout, snack, imbiss"),
    ("bar", "bar", "pub, drink, beer, cocktail"),
    ("pub", "pub biergarten", "bar, drink, beer, beer garden, tavern, kneipe"),
    ("nightclub", "nightclub", "club, night club, disco"),
    ("ice cream shop", "ice_cream", "ice cream, icecream, gelato, gelateria"),
    ("bakery", "bakery", "baker, bread, boulangerie, backerei, panaderia"),
    ("butcher", "butcher", "meat"),
    ("supermarket", "supermarket", "grocery, grocery store, grocer, food shop, supermarche, supermarkt, supermercado, supermercato"),
    ("convenience store", "convenience", "grocery, grocery store, corner shop, bodega, minimarket"),
    ("greengrocer", "greengrocer", "grocery, fruit, vegetable"),
    ("market", "marketplace", "farmers market"),
    ("liquor store", "alcohol wine beverages", "liquor, off licence, bottle shop, wine shop"),
    ("shopping centre", "mall", "shopping center, shopping mall, shopping"),
    ("department store", "department_store", "shopping"),
    ("clothes shop", "clothes", "clothing, clothing store, fashion"),
    ("shoe shop", "shoes", "shoe, shoe store"),
    ("bookshop", "books", "book, bookstore, book shop, book store"),
    ("hardware shop", "hardware doityourself", "hardware store, diy"),
    ("phone shop", "mobile_phone", "phone store"),
    ("bike shop", "bicycle", "bike, bicycle shop, bike repair"),
    ("gift shop", "gift", "souvenir"),
    ("jeweller", "jewelry", "jeweler, jewellery"),
    ("beauty salon", "beauty", "salon"),
    ("hairdresser", "hairdresser", "barber, haircut, hair salon, salon"),
    ("laundry", "laundry dry_cleaning", "laundromat, launderette, dry cleaner"),
    ("shop", "shop yes", "store"),
    ("pharmacy", "pharmacy", "chemist, drugstore, drug store, medicine, pharmacie, apotheke, farmacia"),
    ("chemist", "chemist", "pharmacy, drugstore, drug store, drogerie"),
    ("hospital", "hospital", "emergency room, hopital, krankenhaus, ospedale"),
    ("clinic", "clinic", "doctor, health centre, health center, urgent care"),
    ("doctor", "doctors", "clinic, gp, physician"),
    ("dentist", "dentist", "dental"),
    ("vet", "veterinary", "veterinarian"),
    ("defibrillator", "defibrillator", "aed"),
    ("bank", "bank", "banque, banco, banca"),
    (ATM, "atm", "cash, cashpoint, cash point, bankomat, geldautomat"),
    ("money exchange", "bureau_de_change", "currency exchange"),
    ("post office", "post_office", "post, mail"),
    ("post box", "post_box", "post, postbox, mail, mailbox, letter box"),
    ("toilets", "toilets", "toilet, wc, restroom, bathroom, washroom, lavatory, loo, public toilet, toilette"),
    ("drinking water", "drinking_water", "water, water fountain, drinking fountain"),
    ("police", "police", "police station"),
    ("fire station", "fire_station", "fire brigade, fire department"),
    ("town hall", "townhall town_hall", "city hall, rathaus, mairie"),
    ("community centre", "community_centre", "community center"),
    ("library", "library", "bibliothek, bibliotheque, biblioteca"),
    ("school", "school", ""),
    ("kindergarten", "kindergarten childcare", "nursery, daycare, preschool"),
    ("university", "university", "college, uni"),
    ("college", "college", ""),
    ("station", "station halt train_station", "train, train station, railway, railway station, rail station, gare, bahnhof, stazione, estacion"),
    ("metro station", "subway", "station, metro, subway station, underground, tube, tube station, u bahn, train, train station"),
    ("station entrance", "subway_entrance train_station_entrance", "metro entrance"),
    ("tram stop", "tram_stop", "tram, streetcar, light rail"),
    ("bus stop", "bus_stop", "bus"),
    ("bus station", "bus_station", "bus, coach station, bus terminal"),
    ("ferry terminal", "ferry_terminal", "ferry"),
    ("airport", "aerodrome airfield airport", ""),
    ("taxi rank", "taxi", "taxi stand, cab"),
    ("fuel station", "fuel", "petrol, petrol station, gas, gas station, diesel, filling station, service station, tankstelle"),
    ("charging station", "charging_station", "charger, charging, ev charger, ev charging"),
    ("car park", "parking parking_entrance", "parking lot, parking garage, carpark"),
    ("car hire", "car_rental", "rental car"),
    ("car repair", "car_repair", "mechanic, garage"),
    ("car dealer", "car", ""),
    ("bike hire", "bicycle_rental", "bike, bike rental, bike share"),
    ("bike parking", "bicycle_parking", "bike rack"),
    ("hotel", "hotel motel lodging", "accommodation"),
    ("hostel", "hostel", "accommodation, lodging"),
    ("guest house", "guest_house bed_and_breakfast", "hotel, guesthouse, bnb, accommodation, lodging"),
    ("campsite", "camp_site caravan_site campsite", "camping, campground"),
    ("museum", "museum", "musee, museo, sight"),
    ("gallery", "gallery", "art gallery, art"),
    ("artwork", "artwork", "art, sculpture, statue"),
    ("attraction", "attraction", "sight, tourist attraction"),
    ("monument", "monument memorial", "sight"),
    ("castle", "castle", "sight, palace"),
    ("viewpoint", "viewpoint", "lookout, view"),
    ("information", "information", "info, tourist information"),
    ("cinema", "cinema", "movie, movie theater, kino"),
    ("theatre", "theatre", "theater"),
    ("park", "park", "parc, parco, parque"),
    ("garden", "garden", ""),
    ("nature reserve", "nature_reserve national_park protected_area", "reserve"),
    ("playground", "playground", ""),
    ("picnic place", "picnic_site picnic_table", "picnic"),
    ("barbecue", "bbq", ""),
    ("bench", "bench", ""),
    ("bin", "waste_basket", "trash, trash can, rubbish bin, litter bin"),
    ("recycling", "recycling", ""),
    ("gym", "fitness_centre sports_centre", "fitness, fitness center, sports center"),
    ("swimming pool", "swimming_pool swimming", "pool"),
    ("sports field", "pitch", ""),
    ("beach", "beach", ""),
    ("cemetery", "cemetery grave_yard", "graveyard"),
    ("place of worship", "place_of_worship", ""),
    ("church", "christian", "place of worship, chapel, cathedral, kirche, eglise, chiesa, iglesia"),
    ("mosque", "muslim", "place of worship"),
    ("synagogue", "jewish", "place of worship"),
    ("temple", "buddhist hindu shinto sikh taoist", "place of worship, shrine"),
    ("peak", "peak volcano", "mountain, summit, hill"),
    ("square", "pedestrian square", "plaza"),
    ("city", "city capital state_capital", ""),
    ("district", "suburb borough quarter neighbourhood macrohood", "neighborhood"),
];

/// Each word or phrase that stands for a kind, folded, with that kind's name.
static PHRASES: LazyLock<Vec<(String, &str)>> = LazyLock::new(|| {
    let phrases_of = |&(name, tags, words): &(&'static str, &'static str, &'static str)| {
        let phrases = [name].into_iter().chain(tags.split(' ')).chain(words.split_terminator(','));
        phrases.map(move |phrase| (folded_words(phrase), name))
    };
    KINDS.iter().flat_map(phrases_of).collect()
});

/// The name of the kind that has this tag, if it is in the table. A place of worship is named by
/// its religion, which is the `detail`.
pub(super) fn listed_name(tag: &str, detail: &str) -> Option<&'static str> {
    let by_tag = |tag: &str| {
        let row = KINDS.iter().find(|(_, tags, _)| tags.split(' ').any(|known| known == tag));
        row.map(|(name, ..)| *name)
    };
    if tag == "place_of_worship" { by_tag(detail).or_else(|| by_tag(tag)) } else { by_tag(tag) }
}

/// What to call a feature with this tag.
pub(super) fn name(tag: &str, detail: &str) -> Cow<'static, str> {
    listed_name(tag, detail).map_or_else(|| tag.replace('_', " ").into(), Cow::Borrowed)
}

/// A folded phrase as typed, and each singular that it may be the plural of.
pub(super) fn with_singulars(phrase: &str) -> Vec<String> {
    let endings = [("", ""), ("s", ""), ("es", ""), ("ies", "y")];
    let singular = |(plural, singular)| Some(format!("{}{singular}", phrase.strip_suffix(plural)?));
    endings.into_iter().filter_map(singular).filter(|form| !form.is_empty()).collect()
}

/// The names of the kinds in the table that a folded phrase stands for.
pub(super) fn meant_by(phrase: &str) -> Vec<&'static str> {
    let forms = with_singulars(phrase);
    PHRASES.iter().filter(|(known, _)| forms.contains(known)).map(|(_, name)| *name).collect()
}

/// Whether a folded phrase stands for this kind only after the kind that it usually means.
pub(super) fn is_second_meaning(phrase: &str, kind: &str) -> bool {
    kind == "metro station" && RAILWAY_WORDS.contains(&phrase)
}

/// The names of the kinds that a folded text may be after, although it is not a word for them.
pub(super) fn suggested_by(text: &str) -> Vec<&'static str> {
    let mut names = Vec::new();
    if text.len() >= MIN_PREFIX_BYTES {
        let begun = PHRASES.iter().filter(|(known, _)| known.starts_with(text));
        names.extend(begun.map(|(_, name)| *name));
    }
    // Many tile sets have no cash machines, and most banks have one.
    if meant_by(text).contains(&ATM) {
        names.push("bank");
    }
    names
}
