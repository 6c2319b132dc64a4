package extract

// htmlChoices collects the options of a select element.
type htmlChoices struct {
	// isListBox shows all its options, where a drop-down shows the chosen one.
	isListBox bool
	options   []htmlOption
}

type htmlOption struct {
	text     []byte
	selected bool
}

func (c *htmlChoices) addText(text string) {
	if last := len(c.options) - 1; last >= 0 {
		c.options[last].text = append(c.options[last].text, text...)
	}
}

// startControl handles the elements that show an attribute or a state: form controls, pictures and frames.
func (p *htmlPage) startControl(tag htmlTag) {
	e := p.top()
	if e.invisible {
		return
	}
	switch e.name {
	case "img", "image", "area":
		p.hasPicture = true
		if alt := tag.get("alt"); alt != "" {
			p.writeMarkers()
			p.r.marked(e.mark, withoutBase64(alt))
		}
	case "frame":
		p.hasFrames = true
	case "input":
		p.input(tag)
	case "select":
		e.choices = &htmlChoices{isListBox: tag.has("multiple") || tag.number("size", 1) > 1}
	case "option":
		if e.choices != nil {
			e.choices.options = append(e.choices.options, htmlOption{selected: tag.has("selected")})
		}
	}
}

func (p *htmlPage) input(tag htmlTag) {
	switch tag.keyword("type") {
	case "password", "hidden", "file":
	case "checkbox", "radio":
		p.writeMarkers()
		p.r.checkbox(tag.has("checked"))
	case "image":
		p.text(tag.get("alt"))
	default:
		p.text(tag.get("value"))
	}
}

func (p *htmlPage) endControl(e *htmlElement) {
	if e.name != "select" || e.choices == nil || e.invisible || len(e.choices.options) == 0 {
		return
	}
	p.writeMarkers()
	shown := e.choices.options[0]
	for _, option := range e.choices.options {
		if e.choices.isListBox {
			p.r.checkbox(option.selected)
			p.text(string(option.text))
		} else if option.selected {
			shown = option
		}
	}
	if !e.choices.isListBox {
		p.text(string(shown.text))
	}
}
