"""For each library, lines that use all of its models. See conformance.py."""

# ruff: noqa: E501
from conformance import lines

PYTHON = {
    "syntax": lines(r"""
        a + b, a - b, a * b, -a, +a, abs(a), a + True, 2 - a, 0.5 * a
        a / b
        a // b, a % b, divmod(a, b)
        7 // a, 7.5 % a, 1 / a
        a ** 2, a ** 0, 2 ** -1, 1 / 3
        a ** -2
        a >> 1, a << 2, b >> 0
        a >> -1
        a ** 0.5 if a > 0 else 0
        a % math.inf, a // math.inf, a / math.inf, a % -math.inf, a * math.inf, math.inf - a
        math.inf // a, math.inf % a, math.inf / a
        a < b, a <= b, a == b, a != b, a > b >= c, not a, a and b, a or b, a in xs, a is None
        a is a, a is b, a is not c
        x = a; x += b; x /= 2; x -= c; x *= 3; x
        xs[a]
        [0] * a, list(range(b))
        {a: 1, b: 2, **{c: 3}}, {x: i for i, x in enumerate(xs)}, {(a, 1): 0}.get((b, 1))
        {a, b}, {x for x in xs}, a in {0, 1, 2.5}, list({a, b, c})
        f"{a} {b!r} {c:>8.2f} {xs}", "%s %.1f" % (a, b), "{} {:e}".format(a, b)
        f"{a:d}"
        "%x" % a
        "%d" % a
        f"{a:.2q}"
        ", ".join(str(x) for x in xs).upper() + "!"
        match a: \n     case int(): r = "int" \n     case float(x): r = x; r
        match xs: \n     case [0, *_]: r = 0 \n     case [x, y, _] if x > y: r = x \n     case _: r = None; r
        match {"bid": a}: \n     case {"bid": 2.5 | 1}: r = 1 \n     case dict(): r = 2; r
        def f(): raise TypeError \n try: r = f() \n except TypeError: r = a; r
        try: r = a / b \n except ZeroDivisionError: r = -1; r
        a.real, a.imag, a.conjugate(), a.__class__.__name__
        a.is_integer()
        a.item()
    """),
    "builtins": lines(r"""
        float(a), float("inf"), float("2.5"), bool(a), str(a), repr(a), ascii(a), format(a, "6.1f")
        int(a), int("12"), int(True), round(a), round(a, 1), round(b, -1)
        float(str(a))
        pow(a, 2), pow(3, 2, 5), max(xs), min(a, b), sum(xs), sorted(xs, reverse=True), any(xs), all(xs)
        max(set(xs)), min({a, b}), sum({a, b}), sorted({a, b, c})
        type(a) is int, type(a / 2) == float, type(xs) is list, type({}) is dict, type(a).__name__
        isinstance(a, int), isinstance(a, (int, float)), isinstance(a * b, float | str), isinstance(a, complex)
        issubclass(type(a), int), issubclass(bool, int), callable(a), callable(max)
        hasattr(a, "hex"), hasattr(a, "item"), getattr(a, "value", b), getattr(a, "real")
        o = types.SimpleNamespace(x=a); setattr(o, "y", b); delattr(o, "x"); vars(o)
        class K: \n     def __init__(s, x): s.x = x \n     def __eq__(s, o): return s.x == o.x \n     def __hash__(s): return hash(s.x); len({K(x) for x in xs})
        print(a, xs, sep="|", file=sys.stderr), print(f"{a}", end=""), sys.stdout.flush()
        d = dict(zip(xs, "pqr")); d.setdefault(1, "s"); d.pop(b); d, list(d.items()), list(reversed(d)), d.get(7), 0 in d
        d = dict.fromkeys(xs, 0); d[a] += 1; d.update({2: 5}, k=1); del d[c]; d | {0: 9}, d.copy() == d, d.popitem()
        d = {a: 1, b: 2}; d.keys() & {1, 2}, d.keys() - [c], (a, 1) in d.items(), list(d.values())
        {a: 1}[b]
        d = {}; d.update((0, d.get(0, 0) + x) for x in xs); n = collections.Counter(); n.update(x for x in xs if not n[x]); d, n
        d = {0: a}; d.update((k + 1, x) for k, x in d.items() if x > 1); d
        d = {a: 1}; [d.update({x + 9: 1}) for x in d]
        s = set(xs); s.discard(1); s.add(0); s, s | {7}, s & {0, 2}, s - {a}, s ^ {b}, s <= {0, 1, 2, 3}, s > {0}
        s = set(xs); s.remove(2); s
        s = set(xs); s.pop(), len(s), s.isdisjoint([1]), s.issubset(xs), s.issuperset([a]), s.union([5], [6])
        s = set(xs); s -= {a}; s |= {1}; s.intersection_update([1, 2, 3]); s.symmetric_difference_update([3]); s
        s = set(range(3)); first = s.pop(); s.add(first); s.pop(), list(s), list({5, 2, 0})
        frozenset(xs) == frozenset([c, b, a]), {frozenset([a, b]): 1}.get(frozenset([b, c]))
        {[a]: 1}
    """),
    "math": lines(r"""
        math.floor(a), math.ceil(a / 2), math.trunc(-a)
        math.isfinite(a), math.isinf(a), math.isnan(a), math.fabs(a), math.prod(xs)
        math.fsum(xs)
        math.isclose(a, b), math.isclose(a, b, rel_tol=0.25), math.isclose(a, b, abs_tol=1)
        math.pow(a, 2), math.pow(b, -1)
        math.sqrt(a)
        math.acosh(2), math.asinh(2), math.atan2(1, 2), math.atanh(0.5), math.cosh(1), math.sinh(1), math.exp2(0.5)
        math.degrees(1), math.radians(30), math.dist((0, 1), (3, 5)), math.frexp(6), math.remainder(7, 4)
        math.isqrt(a), math.isqrt(17)
        math.log(a), math.log2(a), math.log10(a), math.log(a, 3)
        math.log1p(a)
        [math.log(a), math.sqrt(b), 1][2]
        [math.exp(300 * a), math.expm1(b), 1][2]
        math.sin(a), math.cos(a), math.tanh(a), math.atan(a), math.erf(a), math.erfc(a), math.cbrt(a), math.hypot(a, b)
        math.acos(a / 8), math.asin(a / 8), math.tan(a), math.copysign(2, b + 0.25), math.fmod(a, 2), math.modf(a)
        math.gamma(a), math.lgamma(3), math.ldexp(a, 2), math.nextafter(1, 2), math.ulp(1)
    """),
    "fractions": lines(r"""
        F = fractions.Fraction; F(a), F(a) / 3, F(1, 3) * a, a + F("1/2"), F(a) // 1, F(a) ** 2, F(str(b))
        fractions.Fraction(a, b)
        float(str(fractions.Fraction(a)))
        fractions.Fraction.from_float(0.5) * a, datetime.date.fromisoformat("2030-01-02").day
        isinstance(a * fractions.Fraction(1, 2), fractions.Fraction)
    """),
    "decimal": lines(r"""
        D = decimal.Decimal; D(a), D(str(a)) * D("0.25"), D(b) + 1, D("1.5") < a
        a * decimal.Decimal("0.5")
        decimal.Decimal(np.array(xs)[0])
    """),
    "numbers": lines(r"""
        [isinstance(a, k) for k in (numbers.Number, numbers.Complex, numbers.Real, numbers.Rational, numbers.Integral)]
    """),
    "statistics": lines(r"""
        statistics.mean(xs)
        statistics.fmean(xs), statistics.median(xs), statistics.median(xs[:2])
        statistics.fmean(xs, [1, 2, c])
        statistics.variance(xs), statistics.pvariance(xs)
        statistics.stdev(xs), statistics.pstdev(xs)
        statistics.mode(xs), statistics.multimode(xs)
        statistics.mean(x for x in xs if x > 2)
    """),
    "collections": lines(r"""
        n = collections.Counter(xs); n.update([1]); n.subtract([b]); n, n[9], n.most_common(2), n.total(), list(n.elements())
        m, n = collections.Counter(xs), collections.Counter([1, a]); m + n, m - n, m | n, m & n, m == n, m >= n
        d = collections.defaultdict(list); [d[x].append(i) for i, x in enumerate(xs)]; d, d.get(9), copy.deepcopy(d)
        d = collections.OrderedDict(zip(xs, "pqr")); d.move_to_end(a); d.move_to_end(c, False); d.popitem(False), d
        P = collections.namedtuple("P", "x y"); tuple(max(P(a, b), P(b, c))), P(a, b)._asdict(), len({P(a, 0), P(b, 0)})
        k = collections.abc; [isinstance(x, t) for x in (a, xs, {}, str(a)) for t in (k.Callable, k.Collection, k.Container, k.Generator, k.Hashable, k.Iterable, k.Iterator, k.Mapping, k.MutableMapping, k.MutableSequence, k.MutableSet, k.Set, k.Sequence, k.Sized)]
    """),
    "functools": lines(r"""
        f = functools.cache(lambda x: x * 2.0); g = functools.lru_cache(maxsize=2)(lambda *x: max(x) + 0.0); f(a), f(b), g(a, b), g(c, b)
        functools.cache(len)(xs)
        functools.reduce(max, xs), functools.partial(min, a)(b), sorted(xs, key=functools.cmp_to_key(lambda x, y: y - x))
    """),
    "operator": lines(r"""
        operator.truediv(a, b), operator.mod(a, b), operator.pow(a, 2), operator.truediv(1, 3), operator.itruediv(a, 2)
        operator.is_(a, None), operator.is_not(a, b), operator.attrgetter("real", "imag.real")(a), operator.methodcaller("count", a)(xs)
    """),
    "dataclasses": lines(r"""
        @dataclasses.dataclass(frozen=True, order=True) \n class B: \n     x: float \n     y: tuple = (0.5,); dataclasses.asdict(max(map(B, xs))), dataclasses.astuple(B(a)), len({B(x) for x in xs})
    """),
    "datetime": lines(r"""
        t = datetime; d = t.date(2030, 1, 1) + t.timedelta(days=1.5); d.day, t.datetime(2030, 1, 1, tzinfo=t.timezone.utc).year, t.time(9) < t.time(10), a
    """),
    "logging": lines(r"""
        log = logging.getLogger("x"); log.setLevel(50); log.info("%d %s", a), log.getChild("y").debug(f"{a}"), log.isEnabledFor(10)
        logging.getLogger("z").critical("%s", a, extra={"name" if b else "who": 1})
        logging.basicConfig(), [f("%s", a) for f in (logging.debug, logging.info, logging.warning, logging.error, logging.critical, logging.exception)], logging.log(5, a)
    """),
    "json": lines(r"""
        json.dumps({"bids": xs, "top": (a, None)}, indent=1)
        json.dumps([np.array(xs)[0]])
        json.dumps({a})
    """),
    "pprint": lines("pprint.pformat(xs), pprint.pprint({1: a}), pprint.pp(a)"),
    "warnings": lines(
        'warnings.simplefilter("ignore"), warnings.filterwarnings("ignore"), warnings.warn(f"{a}")'
    ),
    "as it is": lines(r"""
        heapq.nlargest(2, xs), heapq.nsmallest(1, xs), list(heapq.merge([a], [b])), bisect.bisect(sorted(xs), b)
        list(itertools.accumulate(xs)), [(k, len(list(g))) for k, g in itertools.groupby(xs)], copy.deepcopy([{a: {b}}])
    """),
}

NUMPY = {
    "arrays": lines(r"""
        v, v[0], v[1:], v[[2, 0]], v[v > 1], v[None], v[-1].item(), v.tolist(), len(v), list(v), a in v, v.shape, v.ndim, v.size
        v + 1, v - b, 2.5 * v, -v, abs(v), v ** 2, v * [1, 2, 3], v[0] + a, a - v[1], v[0] * v[1], [0] * v.argmax()
        v / b
        v // v[::-1], v % v[::-1], divmod(v, 2)
        v ** -1
        v > b, v == v[::-1], ~(v >= 1), (v > 0) & (v < 3), (v > 0) | False, (v > 0) ^ True, (v > 0) + (v > 1), (v > 0) * 2.5
        (v > 0) - (v > 1)
        ~v[0], (v[0] > 0) is True, not v[0], v[0] and 1, bool(v[:1])
        bool(v)
        v[0] = 0.75; v[1:] = [b, -1.5]; v
        v[v > 1] = c; w = v[:2]; w += 1; v
        v /= 2; v
        v *= 0.5; v
        f = v.flat; v[0] = 5; f[0], list(f), len(f)
        m = np.array([xs, xs]); m.ravel()[0] = 5; m.T.flatten()[1] = 6; m
        v[a]
        v[3]
        v[:2] = xs; v
        int(v[0]), float(v[0]), round(v[0]), round(v[0], 1), math.floor(v[0]), {v[0]: 1}.get(b)
        f"{v[0]:.2f} {v[0]} {v} {v!r}", isinstance(v[0], float), isinstance(v[0], int), type(v[0]).__name__, v.dtype == float, v.dtype in (np.int64, np.dtype(bool)), v.dtype.kind
        f"{v[0]:d}"
        list(range(v[0]))
        m = np.array([xs, xs[::-1]]); m.T, m[0, 1], m[:, 0], m @ v, m.sum(axis=0), m.max(axis=1), m.argmin(), m * v, m[m > 1]
        v * 2**62, v + 2**62 + 2**62
        v + 2**70
        np.array([a * 2**62, 1]), np.array([a, True]), np.array([a, fractions.Fraction(1, 2)]) * 2
        w = np.array(xs, dtype=object); w / 2, w.sum(), w.max(), w > 1, w.argmax(), np.maximum(w, 1), np.sort(w)
        w = np.array(["p", "qq", "r"]); w[v.argmax()], w[v > 0].tolist(), w == "r"
        [isinstance(x, k) for x in (v, v[0], a) for k in (np.ndarray, np.generic, np.number, np.integer, np.signedinteger, np.floating, np.inexact)]
    """),
    "creation": lines(r"""
        np.asarray(xs), np.asanyarray(a), np.array(xs, dtype=float), np.array(xs, ndmin=2), v.astype(float), v.astype(bool), np.fromiter(xs, float)
        np.array(xs, dtype=int), v.astype(np.int32)
        (v * 100).astype(np.int8)
        np.array([a * 100], dtype=np.int8)
        np.float64(a), np.bool(a), np.int64(a), np.int32(a), np.int16(a), np.int8(a)
        np.uint8(a), np.uint16(a), np.uint32(a), np.uint64(a), np.uint8(a) - np.uint8(3)
        np.zeros(2), np.ones((1, 2), int), np.full(2, a), np.full(2, a, dtype=float), np.zeros_like(v), np.ones_like(xs, dtype=float), np.full_like(v, 2.5)
        w = np.empty(2); w[:] = a; u = np.empty_like(v); u[:] = 1; w, u
        np.arange(3), np.linspace(0, 1, 3), np.eye(2), np.identity(1), np.indices((1, 2)), np.ix_([0], [1]), np.meshgrid([1], [2]), np.tril_indices(2), np.triu_indices(2), np.unravel_index(v.argmax(), (2, 2)), list(np.ndindex(2)), list(np.ndenumerate(v))
        np.iinfo(np.int64).max, np.finfo(float).eps, np.issubdtype(v.dtype, np.integer), np.isscalar(a), np.isscalar(v), np.isscalar(v[0])
        np.vectorize(lambda x: x / 2 if x > 1 else 0)(v), np.apply_along_axis(max, 0, np.array([xs, xs[::-1]]))
    """),
    "elementwise": lines(r"""
        np.add(v, a), np.subtract(a, v), np.multiply(a, b), np.negative(v), np.positive(v), np.absolute(v), np.abs(a), np.fabs(v), np.square(v), np.sign(v)
        np.divide(v, b), np.true_divide(a, b)
        np.floor_divide(v, b), np.remainder(v, b), np.mod(a, 2), np.divmod(v, 3)
        np.power(v, 2), np.pow(a, 3), np.power(v, 0.5)
        np.divide(1, v, out=np.zeros(3), where=v != 0), np.add(v, 1, dtype=float)
        np.floor(v / 2), np.ceil(v / 2), np.trunc(-v / 2), np.rint(v / 2), np.floor(v), np.round(v / 4, 1), np.around(v), v.round(1)
        np.maximum(v, b), np.minimum(1, v), np.fmax(v, b), np.fmin(v, c), np.clip(v, 1, 2.5), v.clip(min=b), np.clip(a, None, 2)
        np.equal(v, a), np.not_equal(v, a), np.less(v, a), np.less_equal(v, a), np.greater(v, a), np.greater_equal(v, a)
        np.logical_and(v, b), np.logical_or(v, b), np.logical_xor(v, b), np.logical_not(v), np.isnan(v), np.isinf(v), np.isfinite(a)
        np.bitwise_and(v, 1), np.bitwise_or(v, 1), np.bitwise_xor(v, 1), np.invert(v), np.bitwise_not(v > 0)
        np.sqrt(v), np.log(v), np.log2(v), np.log10(v), np.log1p(v), np.exp(v), np.expm1(v), np.tanh(v)
        np.isinf(np.exp(v * 400)[v > 1.8]), [round(np.exp(400 * v[0])), 1][1]
        np.isnan(np.log(v)), np.isinf(np.log1p(v)), np.isnan(np.sqrt(v))
        np.isnan(np.floor(v) / np.floor(v[::-1])), math.isfinite(np.floor(a) / np.floor(b))
        np.where(v > 1, v, 0), np.where(v > 1, 1, 0.5), np.where(v, a, b), np.where(v > 1), np.select([v > 2, v > 0], [v, 1], 0)
        np.nan_to_num(v), np.nan_to_num(v / 1, nan=2, posinf=9, neginf=-9), np.isclose(v, b), np.isclose(a, b, atol=1), np.allclose(v, a)
        w = np.array([1, 2], np.uint8); np.select([w > 1], [w]) - 1, np.select([v > 1, v > 0], [v, 0.5])
        with np.errstate(divide="ignore"): r = np.isfinite(1 / v); r
        np.add.reduce(v), np.maximum.accumulate(v), np.multiply.outer(v, v), np.logical_or.reduce(v > 1), np.minimum.reduce([v, v[::-1]]), np.add.reduceat(v, [0, 2, 1])
        w = np.zeros(2); np.add.at(w, [0, 0, 1], v); w
    """),
    "shapes": lines(r"""
        np.array_split(v, 2), np.split(v, 3), np.atleast_1d(a), np.atleast_2d(v), np.broadcast_to(a, (2,)), np.copy(v), np.delete(v, 1), np.diag(v), np.expand_dims(v, 0)
        m = np.outer(v, [1, 2]); np.ravel(m), np.diagonal(m), np.flip(v), np.fliplr(m), np.flipud(m), np.moveaxis(m, 0, 1), np.swapaxes(m, 0, 1), np.transpose(m), np.tril(m), np.triu(m), np.trace(m)
        np.repeat(v, 2), np.reshape(v, (3, 1)), np.resize(v, 4), np.roll(v, 1), np.squeeze(v[None]), np.take(v, [0, 2]), np.take(v, 1), np.take_along_axis(v, np.array([1]), 0), np.tile(v, 2)
        np.append(v, 0), np.append(v, 0.5), np.insert(v, 0, 0.5), np.insert(v, 1, b), np.compress(v > 0, v), np.extract(v > 0, v), np.pad(v, (0, 1)), np.pad(v, 1, constant_values=2.5)
        np.concatenate([v, [0]]), np.hstack([v, a]), np.r_[0, v, a], np.c_[v, xs], np.block([v, v]), np.choose([0, 1, 0], [v, [0.5] * 3]), np.vstack([v, v]), np.stack([v, v], axis=1), np.column_stack([v, [1, 2, 3]])
        np.sum(v), v.sum(), np.sum(xs), np.sum(v > 0), np.sum(v[v > 9]), np.prod(v), np.cumsum(v), v.cumprod(), np.cumprod(v > 0), np.sum(v, dtype=float), v.sum(initial=1)
        np.diff(v), np.diff(v, prepend=0), np.diff(v > 0), np.ediff1d(v), np.dot(v, v), v.dot([1, 2, 3]), np.inner(v, v), np.vdot(v, v), np.matmul(v, v)
        np.convolve(v, [1, 1]), np.kron(v, [1, 2]), np.polyval([1, 2], v), np.tensordot(v, v, 1), np.einsum("i,i", v, v)
        v.reshape(-1, 1), v.copy(), v.flatten(), v.ravel(), v.repeat(2), v.take([1]), v.any(), v.all(), v.nonzero()
        np.reshape(v, 2)
        np.copyto(v, b, where=v > 1); v
        (np.cumulative_sum(v), np.cumulative_prod(v)) if hasattr(np, "cumulative_sum") else 0
        np.any(v), np.all(v > 0), np.nonzero(v), np.argwhere(v > 1), np.count_nonzero(v), np.flatnonzero(v), np.ndim(a), np.shape(xs), np.size(v)
        w = v.copy(); w.fill(1.5); np.put(v, [0], [2.5]); m = np.zeros((2, 2)); np.fill_diagonal(m, a); u = v * 1.0; np.putmask(u, u > 1, b); np.put_along_axis(u, np.array([0]), c, 0); w, v, m, u
    """),
    "reductions": lines(r"""
        np.max(v), np.amax(xs), v.min(), np.min(v, initial=1), np.amin(v, keepdims=True), np.nanmax(v), np.nanmin(v), np.ptp(v), np.nansum(v)
        v[v > 2].max()
        v[v > 2].argmax()
        np.argmax(v), v.argmin(), np.argmin(xs), np.argmax(v > 1)
        np.nanargmax(v), np.nanargmin(v)
        np.mean(v), v[v > 2].mean(), np.average(v), np.var(v), v.var(ddof=1), np.array([xs, xs]).mean(axis=1)
        np.average(v, weights=[1, 1, c])
        np.std(v)
        np.quantile(v, 1)
        np.median(v), np.median(v[:2]), np.quantile(v, 0.25), np.percentile(xs, 75)
        np.array_equal(v, v[::-1]), np.bincount([0, 2, 0], weights=v), np.bincount([v.argmax()], minlength=3)
    """),
    "constants": lines(r"""
        np.arctan(1), np.cbrt(8), np.cos(0), np.sin([0, 1]), np.exp2(2), np.float_power(2, 3), np.gcd(4, 6), np.lcm(4, 6), np.heaviside(a, 1), np.hypot(3, 4), np.reciprocal(2)
        np.diag_indices(2), np.geomspace(1, 4, 3), np.logspace(0, 1, 2), np.interp(a, [0, 4], [0, 1]), np.intersect1d([0, 1], [1]), np.setxor1d([0], [1]), np.ravel_multi_index((1, 1), (2, 2)), np.tri(2)
    """),
    "ordering": lines(r"""
        np.sort(v), np.argsort(v), (-v).argsort(kind="stable"), np.lexsort(([2, 1, 0], v)), np.sort([xs, xs[::-1]], axis=0)
        v.sort(); v
        np.partition(v, 0), np.partition(v, -2)[-2]
        np.argpartition(v, 2)
        np.partition(v, 3)
        np.searchsorted(np.sort(v), b), np.sort(v).searchsorted(v, side="right"), np.digitize(v, [1, 2])
        np.unique(v), np.unique(v, return_index=True, return_inverse=True, return_counts=True)
        np.isin(v, [1, 2]), np.setdiff1d(v, [a]), np.union1d(v, [1])
    """),
}
