//! One dataset and how it is read. Money is in cents.

use super::Mistake::{self, *};
use super::Tokens;

pub struct Dataset<'a> {
    pub cash: i64,
    pub days: usize,
    /// The most lots that may be held in all.
    pub cap: u8,
    pub stocks: Vec<Stock<'a>>,
}

pub struct Stock<'a> {
    pub name: &'a str,
    pub lot_size: i64,
    pub cap: u8,
    pub prices: Vec<i64>,
}

impl<'a> Dataset<'a> {
    pub fn read(tokens: &mut Tokens<'a>, mistake: Mistake) -> Self {
        let cash = cents(tokens.word(), mistake);
        let (days, count, cap) = (tokens.number(), tokens.number(), tokens.number());
        let stocks = (0..count).map(|_: usize| Stock::read(tokens, days, mistake)).collect();
        Self { cash, days, cap, stocks }
    }
}

impl<'a> Stock<'a> {
    fn read(tokens: &mut Tokens<'a>, days: usize, mistake: Mistake) -> Self {
        let narrow = |value: i64, when| if mistake == when { value & 0xffff } else { value };
        Self {
            name: tokens.word(),
            lot_size: narrow(tokens.number(), LotSizeIn16Bits),
            cap: tokens.number(),
            prices: (0..days)
                .map(|_| narrow(cents(tokens.word(), mistake), PriceIn16Bits))
                .collect(),
        }
    }

    pub fn lot_cost(&self, day: usize) -> i64 {
        self.prices[day] * self.lot_size
    }
}

fn cents(amount: &str, mistake: Mistake) -> i64 {
    let digits = |text: &str| text.parse::<i64>().expect("digits");
    let real = || amount.parse::<f64>().expect("an amount");
    match (mistake, amount.split_once('.')) {
        (CentsTruncated, _) => (real() * 100.0) as i64,
        (AmountsReadAsFloat, _) => (f64::from(real() as f32) * 100.0).round() as i64,
        (NoDecimalsReadAsCents, None) => digits(amount),
        (_, None) => digits(amount) * 100,
        (_, Some((whole, part))) => {
            let tenths = part.len() == 1 && mistake != OneDecimalReadAsCents;
            digits(whole) * 100 + digits(part) * if tenths { 10 } else { 1 }
        }
    }
}
