package extract

// readDOCX gives no page numbers: they depend on the layout, which the file does not hold.
func readDOCX(a *archive) error {
	var text textBuffer
	main, err := a.mainPart("word/document.xml")
	if err != nil {
		return err
	}
	if err := a.walk(main, prose(&text)); err != nil {
		return err
	}
	if err := a.addLinked(&text, main, "footnotes", "endnotes", "header", "footer", "comments"); err != nil {
		return err
	}
	return a.addPage(0, text.take())
}
