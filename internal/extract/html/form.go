package html

// choices collects the options of a select element.
type choices struct {
	// isListBox shows all its options, where a drop-down shows the chosen one.
	isListBox bool
	options   []option
}

type option struct {
	text     []byte
	selected bool
}

func (c *choices) addText(text string) {
	if last := len(c.options) - 1; last >= 0 {
		c.options[last].text = append(c.options[last].text, text...)
	}
}

// startControl handles the elements that show an attribute or a state: form controls, pictures and frames.
func (p *page) startControl(tag tag) {
	e := p.top()
	if e.invisible {
		return
	}
	switch e.name {
	case "img", "image", "area":
		p.hasPicture = true
		if alt := tag.get("alt"); alt != "" {
			p.writeMarkers()
			p.r.Marked(e.mark, p.r.WithoutBase64(alt))
		}
	case "frame":
		p.hasFrames = true
	case "input":
		p.input(tag)
	case "select":
		e.choices = &choices{isListBox: tag.has("multiple") || tag.number("size", 1) > 1}
	case "option":
		if e.choices != nil {
			e.choices.options = append(e.choices.options, option{selected: tag.has("selected")})
		}
	}
}

func (p *page) input(tag tag) {
	switch tag.keyword("type") {
	case "password", "hidden", "file":
	case "checkbox", "radio":
		p.writeMarkers()
		p.r.Checkbox(tag.has("checked"))
	case "image":
		p.text(tag.get("alt"))
	default:
		p.text(tag.get("value"))
	}
}

func (p *page) endControl(e *element) {
	if e.name != "select" || e.choices == nil || e.invisible || len(e.choices.options) == 0 {
		return
	}
	p.writeMarkers()
	shown := e.choices.options[0]
	for _, option := range e.choices.options {
		if e.choices.isListBox {
			p.r.Checkbox(option.selected)
			p.text(string(option.text))
		} else if option.selected {
			shown = option
		}
	}
	if !e.choices.isListBox {
		p.text(string(shown.text))
	}
}
