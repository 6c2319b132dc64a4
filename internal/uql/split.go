package uql

// ForServer gives a rule in the platform's own operators that selects at least
// what r does. Unless it is exact, the client must apply r to the result.
// Check SelectsNone before sending it: the platform has no way to say that.
func (r Rule) ForServer() (wider Rule, exact bool) {
	exact = true
	var widen func(Rule) Rule
	widen = func(r Rule) Rule {
		switch {
		case r.SelectsAll():
			return r
		case r.Op == And || r.Op == Or:
			return r.rebuild(widen)
		case r.As != AsStored:
			// The server cannot convert, but a positive test needs the key to be there.
			if !r.Op.excludes() && r.Op != IsNull {
				exact = false
				return Rule{Op: IsNotNull, Path: r.Path}
			}
		case r.Op == Like:
			piece, same := likeAsContains(r.Value.(string))
			exact = exact && same
			if piece == "" {
				return Rule{}
			}
			return Rule{Op: Contains, Path: r.Path, Value: piece}
		case r.Op == On && r.Field == Meta:
			exact = false
			return onAsBounds(r)
		case r.Op == Not:
			if inner, same := r.Rules[0].ForServer(); same && inner.Op == Contains {
				return Negate(inner)
			}
		case r.Op == Nested:
			inner := widen(r.Rules[0])
			if inner.SelectsNone() {
				return inner
			}
			if !inner.SelectsAll() {
				return Rule{Op: Nested, Path: r.Path, Rules: []Rule{inner}}
			}
		case r.Op.takesList() && len(r.Value.([]any)) == 0:
			if r.Op.excludes() {
				return Rule{}
			}
			return Nothing()
		case r.Field == Meta:
			return r
		}
		exact = false
		return Rule{}
	}
	wider = widen(r)
	return wider, exact || wider.SelectsNone()
}

// KeepingMissingKeys adds null tests, so that a missing key counts as empty and
// passes a negative test. We do not know whether the platform does that by itself.
func (r Rule) KeepingMissingKeys() Rule {
	switch {
	case r.Op == And || r.Op == Or:
		return r.rebuild(Rule.KeepingMissingKeys)
	case r.Op == Nested:
		r.Rules = mapRules(r.Rules, Rule.KeepingMissingKeys)
	case r.Op.excludes() || r.Op == IsEmpty:
		return Any(r, Rule{Op: IsNull, Path: r.Path})
	case r.Op == IsNotEmpty:
		return All(r, Rule{Op: IsNotNull, Path: r.Path})
	}
	return r
}

// ClientPart gives the conditions that ForServer can only widen.
func (r Rule) ClientPart() Rule {
	if r.Op == And {
		return r.rebuild(Rule.ClientPart)
	}
	if _, exact := r.ForServer(); exact {
		return Rule{}
	}
	return r
}
