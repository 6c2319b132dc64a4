package rtf

// openField is a field, which may be a form's control.
type openField struct {
	kind, result, preset int
	entries              []string
	// isWritten keeps the stored result from repeating the control's value.
	isWritten bool
}

// The values of \fftype and \ffres.
const (
	checkBox = 1
	dropDown = 2
	noResult = 25
)

func (p *reader) fieldWord(word string, number int) bool {
	field := p.field
	switch word {
	case "field":
		p.field = &openField{result: noResult}
		if p.atEnd == nil {
			started := p.field
			p.atEnd = func() { p.writeControl(started) }
		}
	case "fldinst", "formfield":
		p.destination = toNowhere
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

func (p *reader) writeControl(field *openField) {
	if field.isWritten || !p.inBody() {
		return
	}
	value := field.result
	if value == noResult {
		value = field.preset
	}
	switch {
	case field.kind == checkBox:
		p.startText()
		p.r.Checkbox(value != 0)
		field.isWritten = true
	case field.kind == dropDown && value >= 0 && value < len(field.entries):
		p.write(field.entries[value])
		field.isWritten = true
	}
}
