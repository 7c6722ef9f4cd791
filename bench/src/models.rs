//! Rust types for the data sets, as their users would write them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
pub struct Canada<Point = (f64, f64)> {
    r#type: String,
    features: Vec<Feature<Point>>,
}

#[derive(Deserialize, Serialize)]
struct Feature<Point> {
    r#type: String,
    properties: BTreeMap<String, String>,
    geometry: Geometry<Point>,
}

#[derive(Deserialize, Serialize)]
struct Geometry<Point> {
    r#type: String,
    coordinates: Vec<Vec<Point>>,
}

type Names = BTreeMap<String, String>;

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Catalog {
    area_names: Names,
    audience_sub_category_names: Names,
    block_names: Names,
    events: BTreeMap<String, Event>,
    performances: Vec<Performance>,
    seat_category_names: Names,
    sub_topic_names: Names,
    subject_names: Names,
    topic_names: Names,
    topic_sub_topics: BTreeMap<String, Vec<u32>>,
    venue_names: Names,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Event {
    description: Option<String>,
    id: u32,
    logo: Option<String>,
    name: String,
    sub_topic_ids: Vec<u32>,
    subject_code: Option<String>,
    subtitle: Option<String>,
    topic_ids: Vec<u32>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Performance {
    event_id: u32,
    id: u32,
    logo: Option<String>,
    name: Option<String>,
    prices: Vec<Price>,
    seat_categories: Vec<SeatCategory>,
    seat_map_image: Option<String>,
    start: u64,
    venue_code: String,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Price {
    amount: u32,
    audience_sub_category_id: u32,
    seat_category_id: u32,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct SeatCategory {
    areas: Vec<Area>,
    seat_category_id: u32,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Area {
    area_id: u32,
    block_ids: Vec<String>,
}

/// A few fields of many.
#[derive(Deserialize)]
#[expect(dead_code, reason = "reading the fields is the work that is timed")]
pub struct Status {
    id: u64,
    text: String,
    retweet_count: u32,
    user: User,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "reading the fields is the work that is timed")]
struct User {
    screen_name: String,
    followers_count: u32,
}
