package extract

import "cmp"

func (d *odfDocument) collectControls(n *odfNode) {
	if id := n.attribute("id"); id != "" {
		d.controls[id] = n
	}
	for _, child := range n.children {
		d.collectControls(child)
	}
}

// writeControl writes a form's field with what has been filled in.
func (d *odfDocument) writeControl(n *odfNode, m mark) {
	if n == nil || !d.repeat(n, 1) {
		return
	}
	d.space()
	switch n.name {
	case "checkbox":
		d.checkbox(cmp.Or(n.attribute("current-state"), n.attribute("state")) == "checked")
	case "radio":
		d.checkbox(odfIsSelected(n))
	case "listbox":
		for _, option := range n.children {
			if odfIsSelected(option) {
				d.marked(m, cmp.Or(option.attribute("label"), option.attribute("value"))+" ")
			}
		}
	case "password", "hidden", "button":
	default:
		d.marked(m, cmp.Or(n.attribute("current-value"), n.attribute("value")))
	}
	d.marked(m, n.attribute("label"))
	d.space()
}

func odfIsSelected(n *odfNode) bool {
	return cmp.Or(n.attribute("current-selected"), n.attribute("selected")) == "true"
}

// writeFieldmark writes a check box or a drop-down list that came from Word.
func (d *odfDocument) writeFieldmark(n *odfNode, m mark) {
	var entries []string
	selected := 0
	isTicked := false
	for _, parameter := range n.children {
		value := parameter.attribute("value")
		switch parameter.attribute("name") {
		case "Checkbox_Checked":
			isTicked = value == "true"
		case "Dropdown_ListEntry":
			entries = append(entries, value)
		case "Dropdown_Selected":
			selected = countOr(value, 0)
		}
	}
	if n.attribute("type") == "vnd.oasis.opendocument.field.FORMCHECKBOX" {
		d.checkbox(isTicked)
	} else if selected < len(entries) {
		d.marked(m, entries[selected])
	}
}
