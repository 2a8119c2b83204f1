// The narrow ring class field of the order of discriminant D and conductor f: the part of the ray
// class field modulo f and the two real places in which the positive integers prime to f split.
// For f = 1 it is the narrow Hilbert class field; HilbertClassField would give the wide one.

// Prints a polynomial that defines the field over Q.
procedure DrdClassField(D)
    ring := MaximalOrder(QuadraticField(D));
    f := Isqrt(D div Discriminant(ring));
    if f eq 1 then
        extension := AbelianExtension(1 * ring, [1, 2]);
    else
        rays, to_ideals := RayClassGroup(f * ring, [1, 2]);
        integers := [(n * ring) @@ to_ideals : n in [1..f] | Gcd(n, f) eq 1];
        classes, to_classes := quo<rays | integers>;
        extension := AbelianExtension(Inverse(to_classes) * to_ideals);
    end if;
    H := AbsoluteField(NumberField(extension));
    coefficients := Reverse(Eltseq(DefiningPolynomial(H)));
    DrdPrintRecord("class_field", [DrdField("polynomial", coefficients)]);
end procedure;
