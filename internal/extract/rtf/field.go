package extract

// rtfField is a field, which may be a form's control.
type rtfField struct {
	kind, result, preset int
	entries              []string
	// isWritten keeps the stored result from repeating the control's value.
	isWritten bool
}

// The values of \fftype and \ffres.
const (
	rtfCheckBox = 1
	rtfDropDown = 2
	rtfNoResult = 25
)

func (p *rtfReader) fieldWord(word string, number int) bool {
	field := p.field
	switch word {
	case "field":
		p.field = &rtfField{result: rtfNoResult}
		if p.atEnd == nil {
			started := p.field
			p.atEnd = func() { p.writeControl(started) }
		}
	case "fldinst", "formfield":
		p.destination = rtfSilent
	case "fldrslt":
		p.writeControl(field)
		if field.isWritten {
			p.skipGroup()
		}
	case "fftype":
		field.kind = number
	case "ffres":
		field.result = number
	case "ffdefres":
		field.preset = number
	case "ffl":
		p.collect(func(entry string) { field.entries = append(field.entries, entry) })
	default:
		return false
	}
	return true
}

func (p *rtfReader) writeControl(field *rtfField) {
	if field.isWritten || !p.inBody() {
		return
	}
	value := field.result
	if value == rtfNoResult {
		value = field.preset
	}
	switch {
	case field.kind == rtfCheckBox:
		p.startText()
		p.r.checkbox(value != 0)
		field.isWritten = true
	case field.kind == rtfDropDown && value >= 0 && value < len(field.entries):
		p.write(field.entries[value])
		field.isWritten = true
	}
}
