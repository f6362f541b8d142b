//! What Uppaal declares for every model.

pub const PRELUDE: &str = "
    const int INT8_MIN = -128, INT8_MAX = 127, UINT8_MAX = 255;
    const int INT16_MIN = -32768, INT16_MAX = 32767, UINT16_MAX = 65535;
    const int INT32_MIN = -2147483648, INT32_MAX = 2147483647;
    typedef int[INT8_MIN, INT8_MAX] int8_t;
    typedef int[0, UINT8_MAX] uint8_t;
    typedef int[INT16_MIN, INT16_MAX] int16_t;
    typedef int[0, UINT16_MAX] uint16_t;
    typedef int[INT32_MIN, INT32_MAX] int32_t;
    const double FLT_MIN = 1.1754943508222875e-38, FLT_MAX = 3.4028234663852886e38;
    const double DBL_MIN = 2.2250738585072014e-308, DBL_MAX = 1.7976931348623157e308;
    const double M_PI = 3.141592653589793, M_PI_2 = M_PI / 2, M_PI_4 = M_PI / 4;
    const double M_1_PI = 0.3183098861837907, M_2_PI = 2 * M_1_PI, M_2_SQRTPI = 1.1283791670955126;
    const double M_E = 2.718281828459045, M_LOG2E = 1.4426950408889634, M_LOG10E = 0.4342944819032518;
    const double M_LN2 = 0.6931471805599453, M_LN10 = 2.302585092994046;
    const double M_SQRT2 = 1.4142135623730951, M_SQRT1_2 = M_SQRT2 / 2;";

/// The offset of the prelude, which lies beyond all files.
pub const NOWHERE: u32 = u32::MAX - 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Yields {
    Integer,
    Truth,
    Real,
}

pub struct BuiltIn {
    pub arguments: usize,
    pub yields: Yields,
    /// `None` for one that is random, or that Rust lacks.
    pub value: Option<fn(&[f64]) -> f64>,
}

pub fn built_in(name: &str) -> Option<BuiltIn> {
    let known = |arguments, yields, value: fn(&[f64]) -> f64| Some(BuiltIn { arguments, yields, value: Some(value) });
    let real = |arguments, value| known(arguments, Yields::Real, value);
    let unknown = |arguments, yields| Some(BuiltIn { arguments, yields, value: None });
    match name {
        "abs" => known(1, Yields::Integer, |x| x[0].abs()),
        "fint" => known(1, Yields::Integer, |x| x[0].trunc()),
        "isfinite" => known(1, Yields::Truth, |x| x[0].is_finite().into()),
        "isinf" => known(1, Yields::Truth, |x| x[0].is_infinite().into()),
        "isnan" => known(1, Yields::Truth, |x| x[0].is_nan().into()),
        "isnormal" => known(1, Yields::Truth, |x| x[0].is_normal().into()),
        "signbit" => known(1, Yields::Truth, |x| x[0].is_sign_negative().into()),
        "fabs" => real(1, |x| x[0].abs()),
        "ceil" => real(1, |x| x[0].ceil()),
        "floor" => real(1, |x| x[0].floor()),
        "trunc" => real(1, |x| x[0].trunc()),
        "round" => real(1, |x| x[0].round()),
        "exp" => real(1, |x| x[0].exp()),
        "exp2" => real(1, |x| x[0].exp2()),
        "expm1" => real(1, |x| x[0].exp_m1()),
        "ln" => real(1, |x| x[0].ln()),
        "log10" => real(1, |x| x[0].log10()),
        "log2" => real(1, |x| x[0].log2()),
        "log1p" => real(1, |x| x[0].ln_1p()),
        "sqrt" => real(1, |x| x[0].sqrt()),
        "cbrt" => real(1, |x| x[0].cbrt()),
        "sin" => real(1, |x| x[0].sin()),
        "cos" => real(1, |x| x[0].cos()),
        "tan" => real(1, |x| x[0].tan()),
        "asin" => real(1, |x| x[0].asin()),
        "acos" => real(1, |x| x[0].acos()),
        "atan" => real(1, |x| x[0].atan()),
        "sinh" => real(1, |x| x[0].sinh()),
        "cosh" => real(1, |x| x[0].cosh()),
        "tanh" => real(1, |x| x[0].tanh()),
        "fmod" => real(2, |x| x[0] % x[1]),
        "fmax" => real(2, |x| x[0].max(x[1])),
        "fmin" => real(2, |x| x[0].min(x[1])),
        "fdim" => real(2, |x| (x[0] - x[1]).max(0.0)),
        "pow" => real(2, |x| x[0].powf(x[1])),
        "hypot" => real(2, |x| x[0].hypot(x[1])),
        "atan2" => real(2, |x| x[0].atan2(x[1])),
        "copysign" => real(2, |x| x[0].copysign(x[1])),
        "ldexp" => real(2, |x| x[0] * x[1].exp2()),
        "fma" => real(3, |x| x[0].mul_add(x[1], x[2])),
        "ilogb" | "fpclassify" => unknown(1, Yields::Integer),
        "isunordered" => unknown(1, Yields::Truth),
        "log" | "logb" | "asinh" | "acosh" | "atanh" | "erf" | "erfc" | "tgamma" | "lgamma" => unknown(1, Yields::Real),
        "random" | "random_poisson" => unknown(1, Yields::Real),
        "nextafter" | "random_arcsine" | "random_beta" | "random_gamma" | "random_normal" | "random_weibull" => {
            unknown(2, Yields::Real)
        }
        "random_tri" => unknown(3, Yields::Real),
        _ => None,
    }
}

/// Whether it was an ordinary name in Uppaal 4.0, for which many models were written.
pub fn is_reserved_lately(name: &str) -> bool {
    built_in(name).is_some() || ["exit", "query", "IO", "location", "gantt", "progress"].contains(&name)
}
