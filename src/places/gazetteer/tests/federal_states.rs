//! Checks every state of the United States and Australia, and every province of Canada.

use super::by_name::known;
use crate::places::Kind;
use crate::places::gazetteer::meanings;

/// Each entry is a state and its capital. The capital's position comes from GeoNames, and must lie
/// within the state's extent from Natural Earth.
const US: &str = "Alabama:Montgomery, Alaska:Juneau, Arizona:Phoenix, Arkansas:Little Rock, \
    California:Sacramento, Colorado:Denver, Connecticut:Hartford, Delaware:Dover, \
    Florida:Tallahassee, Georgia:Atlanta, Hawaii:Honolulu, Idaho:Boise, Illinois:Springfield, \
    Indiana:Indianapolis, Iowa:Des Moines, Kansas:Topeka, Kentucky:Frankfort, \
    Louisiana:Baton Rouge, Maine:Augusta, Maryland:Annapolis, Massachusetts:Boston, \
    Michigan:Lansing, Minnesota:Saint Paul, Mississippi:Jackson, Missouri:Jefferson City, \
    Montana:Helena, Nebraska:Lincoln, Nevada:Carson City, New Hampshire:Concord, \
    New Jersey:Trenton, New Mexico:Santa Fe, New York:Albany, North Carolina:Raleigh, \
    North Dakota:Bismarck, Ohio:Columbus, Oklahoma:Oklahoma City, Oregon:Salem, \
    Pennsylvania:Harrisburg, Rhode Island:Providence, South Carolina:Columbia, \
    South Dakota:Pierre, Tennessee:Nashville, Texas:Austin, Utah:Salt Lake City, \
    Vermont:Montpelier, Virginia:Richmond, Washington:Olympia, West Virginia:Charleston, \
    Wisconsin:Madison, Wyoming:Cheyenne";
const CA: &str = "Alberta:Edmonton, British Columbia:Victoria, Manitoba:Winnipeg, \
    New Brunswick:Fredericton, Newfoundland and Labrador:St. John's, Nova Scotia:Halifax, \
    Ontario:Toronto, Prince Edward Island:Charlottetown, Quebec:Québec, Saskatchewan:Regina, \
    Northwest Territories:Yellowknife, Nunavut:Iqaluit, Yukon:Whitehorse";
const AU: &str = "New South Wales:Sydney, Victoria:Melbourne, Queensland:Brisbane, \
    Western Australia:Perth, South Australia:Adelaide, Tasmania:Hobart, \
    Northern Territory:Darwin, Australian Capital Territory:Canberra";

#[test]
fn each_state_is_found_by_name_and_contains_its_capital() {
    let mut not_first = Vec::new();
    for (country, list, count) in [("US", US, 50), ("CA", CA, 13), ("AU", AU, 8)] {
        assert_eq!(list.split(", ").count(), count);
        for (name, capital) in list.split(", ").filter_map(|pair| pair.split_once(':')) {
            let state = known(&format!("{name} state, {country}"));
            assert_eq!((state.kind, state.name.as_str()), (Kind::State, name));
            let towns = meanings(&format!("{capital}, {name}"), None).places;
            let capital = towns.iter().find(|place| place.kind == Kind::Town).unwrap();
            assert!(state.extent.unwrap().contains(capital.position), "{state:?} {capital:?}");

            let found = meanings(name, None).places;
            assert!(found[..2.min(found.len())].contains(&state), "{name}: {found:#?}");
            if found[0] != state {
                not_first.push(name);
            }
        }
    }
    assert_eq!(not_first, ["Georgia", "New York"], "the country and the city");
}
