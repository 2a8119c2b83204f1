// The Tate curve E_q: y^2 + xy = x^3 + a4(q) x + a6(q) of a curve E with split multiplicative
// reduction at p, and the map (x, y) -> (u^2 x + r, u^3 y + s u^2 x + t) from E_q to E.

// E4(q) and E6(q), which are c4 and -c6 of E_q, from the first terms of their Lambert series.
function DrdEisensteinValues(q, terms)
    E4 := 1;
    E6 := 1;
    power := 1;
    for n in [1..terms] do
        power *:= q;
        lambert := power / (1 - power);
        E4 +:= 240 * n^3 * lambert;
        E6 -:= 504 * n^5 * lambert;
    end for;
    return E4, E6;
end function;

// The discriminant of E_q. Unlike (E4^3 - E6^2)/1728, the product loses no digits at p = 2 and 3.
function DrdTateDiscriminant(q, terms)
    product := 1;
    power := 1;
    for n in [1..terms] do
        power *:= q;
        product *:= 1 - power;
    end for;
    return q * product^24;
end function;

// The q with 1/j(q) = target, by Newton's method: f = 1/j satisfies q f' = f E6/E4.
// The first guess q = target is right to two digits or more, and each step doubles that.
function DrdTateParameter(target, digits, terms)
    q := target;
    correct := 2;
    while correct lt digits do
        E4, E6 := DrdEisensteinValues(q, terms);
        f := DrdTateDiscriminant(q, terms) / E4^3;
        q -:= (f - target) * (q * E4) / (f * E6);
        correct *:= 2;
    end while;
    return q;
end function;

// The u of an isomorphism from the curve with invariants c4q, c6q to the one with c4, c6.
// IsIsomorphic is given short Weierstrass models, which have the same u. It compares inexact
// numbers and may refuse a true isomorphism; u then comes from u^4 c4q = c4 and u^6 c6q = c6.
function DrdScaling(c4q, c6q, c4, c6)
    u := Sqrt(c6 * c4q / (c4 * c6q));
    try
        found, isomorphism := IsIsomorphic(
            EllipticCurve([-27 * c4q, -54 * c6q]), EllipticCurve([-27 * c4, -54 * c6]));
        if found then
            u := IsomorphismData(isomorphism)[4];
        end if;
    catch failure
        print "IsIsomorphic gave up over the p-adic field; u is the square root.";
    end try;
    return u;
end function;

// Prints q, u, r, s, t modulo p^digits.
procedure DrdTateCurve(ainvariants, p, digits)
    E := EllipticCurve(ainvariants);
    j := jInvariant(E);
    order := -Valuation(j, p);
    error if order le 0, "the curve does not have multiplicative reduction at p";

    // The discriminant cancels ord(q) digits in IsIsomorphic. The other twenty are a margin for that,
    // and at p = 2 and 3 for the short models and for the divisions below.
    working := digits + order + 20;
    terms := working div order + 1;
    Qp := pAdicField(p, working);
    q := DrdTateParameter(Qp ! (1 / j), working, terms);
    E4, E6 := DrdEisensteinValues(q, terms);
    c4, c6 := Explode(cInvariants(E));
    u := DrdScaling(E4, -E6, Qp ! c4, Qp ! c6);

    // E_q has a1 = 1 and a2 = a3 = 0, which fixes the rest (Silverman, table III.3.1).
    a := [Qp ! entry : entry in ainvariants];
    s := (u - a[1]) / 2;
    r := (s^2 + s * a[1] - a[2]) / 3;
    t := -(a[3] + r * a[1]) / 2;

    names := ["q", "u", "r", "s", "t"];
    values := [(Integers() ! value) mod p^digits : value in [q, u, r, s, t]];
    DrdPrintRecord("tate_curve", [DrdField(names[i], [values[i]]) : i in [1..5]]);
end procedure;
