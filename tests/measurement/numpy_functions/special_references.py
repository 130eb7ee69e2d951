"""The functions of `scipy.special` as mpmath writes them, and a point within the domain of each."""

import mpmath as mp

PI = mp.pi


def lower_gamma(a, x):
    return mp.gammainc(a, 0, x, regularized=True)


def upper_gamma(a, x):
    return mp.gammainc(a, x, regularized=True)


def incomplete_beta(a, b, x):
    return mp.betainc(a, b, 0, x, regularized=True)


def airy(x):
    return mp.airyai(x), mp.airyai(x, 1), mp.airybi(x), mp.airybi(x, 1)


def voigt(x, sigma, gamma):
    z = (x + 1j * gamma) / (sigma * mp.sqrt(2))
    return (mp.exp(-z * z) * mp.erfc(-1j * z)).real / (sigma * mp.sqrt(2 * PI))


def jacobi_functions(u, m):
    sn, cn, dn = (mp.ellipfun(kind, u, m) for kind in ("sn", "cn", "dn"))
    return sn, cn, dn, mp.atan2(sn.real, cn.real)


def normal_quantile(p):
    return mp.findroot(lambda x: mp.log(mp.ncdf(x) / p), -mp.sqrt(-2 * mp.log(p)) if p < 0.1 else 0)


IN_MPMATH = {
    "agm": mp.agm, "airy": airy, "bei": lambda x: mp.bei(0, x), "ber": lambda x: mp.ber(0, x), "beta": mp.beta,
    "kei": lambda x: mp.kei(0, x), "ker": lambda x: mp.ker(0, x), "betainc": incomplete_beta,
    "betaincc": lambda a, b, x: 1 - incomplete_beta(a, b, x), "betaln": lambda a, b: mp.log(mp.beta(a, b)),
    "binom": mp.binomial, "boxcox": lambda x, k: (x**k - 1) / k, "boxcox1p": lambda x, k: ((1 + x) ** k - 1) / k,
    "cbrt": mp.cbrt, "chdtr": lambda n, x: lower_gamma(n / 2, x / 2), "chdtrc": lambda n, x: upper_gamma(n / 2, x / 2),
    "cosdg": lambda x: mp.cospi(x / 180), "cosm1": lambda x: mp.cos(x) - 1, "cotdg": lambda x: mp.cot(x * PI / 180),
    "sindg": lambda x: mp.sinpi(x / 180), "tandg": lambda x: mp.tan(x * PI / 180),
    "dawsn": lambda x: mp.sqrt(PI) / 2 * mp.exp(-x * x) * mp.erfi(x), "ellipe": mp.ellipe, "ellipeinc": mp.ellipe,
    "ellipj": jacobi_functions, "ellipk": mp.ellipk, "ellipkinc": mp.ellipf, "ellipkm1": lambda p: mp.ellipk(1 - p),
    "elliprc": mp.elliprc, "elliprd": mp.elliprd, "elliprf": mp.elliprf, "elliprg": mp.elliprg, "elliprj": mp.elliprj,
    "entr": lambda x: -x * mp.log(x), "erf": mp.erf, "erfc": mp.erfc, "erfcinv": lambda y: mp.erfinv(1 - y),
    "erfcx": lambda x: mp.exp(x * x) * mp.erfc(x), "erfi": mp.erfi, "erfinv": mp.erfinv, "eval_chebyt": mp.chebyt,
    "eval_chebyu": mp.chebyu, "eval_gegenbauer": mp.gegenbauer, "eval_genlaguerre": mp.laguerre,
    "eval_hermite": mp.hermite, "eval_jacobi": mp.jacobi, "eval_laguerre": lambda n, x: mp.laguerre(n, 0, x),
    "eval_legendre": mp.legendre, "exp1": mp.e1, "exp10": lambda x: 10**x, "exp2": lambda x: 2**x, "expi": mp.ei,
    "expit": mp.sigmoid, "expm1": mp.expm1, "expn": mp.expint, "exprel": lambda x: mp.hyp1f1(1, 2, x),
    "fresnel": lambda x: (mp.fresnels(x), mp.fresnelc(x)), "gamma": mp.gamma, "gammainc": lower_gamma,
    "gammaincc": upper_gamma, "gammaln": mp.loggamma, "gdtr": lambda a, b, x: lower_gamma(b, a * x),
    "hyp0f1": mp.hyp0f1, "hyp1f1": mp.hyp1f1, "hyp2f1": mp.hyp2f1, "hyperu": mp.hyperu,
    "i0": lambda x: mp.besseli(0, x), "i0e": lambda x: mp.besseli(0, x) * mp.exp(-abs(x)),
    "i1": lambda x: mp.besseli(1, x), "i1e": lambda x: mp.besseli(1, x) * mp.exp(-abs(x)), "iv": mp.besseli,
    "ive": lambda n, x: mp.besseli(n, x) * mp.exp(-abs(x)), "j0": mp.j0, "j1": mp.j1, "jv": mp.besselj,
    "jve": mp.besselj, "k0": lambda x: mp.besselk(0, x), "k0e": lambda x: mp.besselk(0, x) * mp.exp(x),
    "k1": lambda x: mp.besselk(1, x), "k1e": lambda x: mp.besselk(1, x) * mp.exp(x), "kn": mp.besselk,
    "kv": mp.besselk, "kve": lambda n, x: mp.besselk(n, x) * mp.exp(x), "log1p": mp.log1p,
    "kl_div": lambda x, y: x * mp.log(x / y) - x + y, "log_expit": lambda x: mp.log(mp.sigmoid(x)),
    "log_ndtr": lambda x: mp.log(mp.ncdf(x)), "loggamma": mp.loggamma, "logit": lambda p: mp.log(p / (1 - p)),
    "lpmv": lambda m, n, x: mp.legenp(n, m, x), "modstruve": mp.struvel, "ndtr": mp.ncdf, "ndtri": normal_quantile,
    "pdtr": lambda k, m: upper_gamma(k + 1, m), "poch": mp.rf, "powm1": mp.powm1, "psi": mp.digamma,
    "rel_entr": lambda x, y: x * mp.log(x / y), "rgamma": mp.rgamma, "shichi": lambda x: (mp.shi(x), mp.chi(x)),
    "sici": lambda x: (mp.si(x), mp.ci(x)), "spence": lambda x: mp.polylog(2, 1 - x), "struve": mp.struveh,
    "voigt_profile": voigt, "wrightomega": lambda x: mp.lambertw(mp.exp(x)), "xlog1py": lambda x, y: x * mp.log1p(y),
    "xlogy": lambda x, y: x * mp.log(y), "y0": lambda x: mp.bessely(0, x), "y1": lambda x: mp.bessely(1, x),
    "yn": mp.bessely, "yv": mp.bessely, "yve": mp.bessely, "zetac": lambda x: mp.zeta(x) - 1, "zeta": mp.zeta,
}  # fmt: skip

# An int stands where the function takes only whole numbers.
_POINTS = {
    "yn kn expn eval_hermite eval_hermitenorm smirnov smirnovi pdtr pdtrc pdtri mathieu_a mathieu_b": (3, 0.45),
    "bdtr bdtrc bdtri nbdtr nbdtrc nbdtri pro_cv obl_cv": (2, 5, 0.45),
    "lpmv mathieu_cem mathieu_sem mathieu_modcem1 mathieu_modcem2 mathieu_modsem1 mathieu_modsem2": (2, 3.3, 0.45),
    "pro_ang1 obl_ang1 obl_rad1 obl_rad2": (1, 2, 1.3, 0.45),
    "pro_rad1 pro_rad2": (1, 2, 1.3, 1.45),
    "pro_ang1_cv obl_ang1_cv obl_rad1_cv obl_rad2_cv": (1, 2, 1.3, 6.5, 0.45),
    "pro_rad1_cv pro_rad2_cv": (1, 2, 1.3, 6.5, 1.45),
    "bdtrik": (0.6, 7.5, 0.45),
    "bdtrin": (2.5, 0.6, 0.45),
    "fdtridfd": (2.5, 0.6, 1.3),
    "ncfdtridfd": (2.5, 0.55, 1.2, 1.7),
    "ncfdtridfn": (0.5, 6.5, 1.2, 1.5),
    "ncfdtrinc": (2.5, 6.5, 0.3, 1.7),
    "nctdtridf": (0.65, 0.4, 1.0),
    "nctdtrinc": (3.5, 0.6, 1.3),
    "chndtridf": (3.5, 0.35, 1.3),
    "chndtrinc": (3.5, 2.5, 0.35),
    "stdtridf": (0.8, 1.1),
    "nrdtrisd": (0.3, 0.8, 1.4),
    "ndtri_exp": (-0.7,),
}
POINTS = {name: point for names, point in _POINTS.items() for name in names.split()}
USUAL_POINT = (0.73, 0.41, 0.62, 0.27)


def slope_in_mpmath(name, point, by, output=0, digits=30):
    """A central difference with so many digits that neither its step nor rounding matter."""
    with mp.workdps(digits):
        step = mp.mpf(10) ** -(digits // 3) * (min(abs(point[by]), 1) or 1)
        ends = []
        for shift in (step, -step):
            found = IN_MPMATH[name](*(mp.mpf(x) + shift * (i == by) for i, x in enumerate(point)))
            ends.append(found[output] if isinstance(found, tuple) else found)
        return float(mp.re(ends[0] - ends[1]) / (2 * step))
