package odf

import (
	"slices"
	"strings"

	"unique-cli/internal/extract/body"
)

func (d *document) readMasters(n *node) {
	if d.masters.name != "" {
		return
	}
	d.masters = n
	d.masterStyles = d.styles.clone()
	for _, master := range n.children {
		if name := master.attribute("name"); name != "" {
			d.unwrittenMasters[name] = master
		}
	}
}

// writeMaster writes the headers and footers of sheets or slides once, on the first page that has them.
func (d *document) writeMaster(name string) {
	if name == "" {
		return
	}
	for _, margin := range d.declaredMargins {
		d.Note(strings.TrimSuffix(margin.name, "-decl"), plainText(margin))
	}
	d.declaredMargins = nil
	if master := d.unwrittenMasters[name]; master != nil && d.objectDepth == 0 {
		delete(d.unwrittenMasters, name)
		d.writeMargins(master)
	}
	d.EndParagraph()
}

func (d *document) writeMargins(master *node) {
	bodyStyles := d.styles
	d.styles = d.masterStyles
	for _, margin := range master.children {
		label, _, _ := strings.Cut(margin.name, "-")
		if margin.name == "frame" {
			label = margin.attribute("class")
		}
		isShown := (label == "header" || label == "footer") && margin.attribute("display") != "false"
		if isShown && (d.kind == "text" || !isDefaultMargin(margin)) {
			d.writeNote(label, margin, body.Plain)
		}
	}
	d.styles = bodyStyles
}

// isDefaultMargin reports a header or footer with nothing but fields, such as the sheet's name, and the word Page.
func isDefaultMargin(n *node) bool {
	if slices.Contains([]string{"sheet-name", "page-number", "page-count", "title", "date", "time"}, n.name) {
		return true
	}
	text := strings.Trim(n.text, " \t\r\n/(),")
	return (text == "" || text == "Page") && !slices.ContainsFunc(n.children, func(child *node) bool { return !isDefaultMargin(child) })
}
