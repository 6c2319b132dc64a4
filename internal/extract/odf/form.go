package odf

import (
	"cmp"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/spreadsheet"
)

func (d *document) collectControls(n *node) {
	if id := n.attribute("id"); id != "" {
		d.controls[id] = n
	}
	for _, child := range n.children {
		d.collectControls(child)
	}
}

// writeControl writes a form's field with what has been filled in.
func (d *document) writeControl(n *node, m body.Mark) {
	if n == nil || !d.repeat(n, 1) {
		return
	}
	d.Space()
	switch n.name {
	case "checkbox":
		d.Checkbox(cmp.Or(n.attribute("current-state"), n.attribute("state")) == "checked")
	case "radio":
		d.Checkbox(isSelected(n))
	case "listbox":
		for _, option := range n.children {
			if isSelected(option) {
				d.Marked(m, cmp.Or(option.attribute("label"), option.attribute("value"))+" ")
			}
		}
	case "password", "hidden", "button":
	default:
		d.Marked(m, cmp.Or(n.attribute("current-value"), n.attribute("value")))
	}
	d.Marked(m, n.attribute("label"))
	d.Space()
}

func isSelected(n *node) bool {
	return cmp.Or(n.attribute("current-selected"), n.attribute("selected")) == "true"
}

// writeFieldmark writes a check box or a drop-down list that came from Word.
func (d *document) writeFieldmark(n *node, m body.Mark) {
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
			selected = spreadsheet.CountOr(value, 0)
		}
	}
	if n.attribute("type") == "vnd.oasis.opendocument.field.FORMCHECKBOX" {
		d.Checkbox(isTicked)
	} else if selected < len(entries) {
		d.Marked(m, entries[selected])
	}
}
