package extract

// prose collects paragraphs, which Word and PowerPoint mark up alike.
func prose(text *textBuffer) visitor {
	return visitor{
		end: func(name string) error {
			switch name {
			case "p", "br", "cr":
				text.separate("\n")
			case "tab":
				text.separate("\t")
			case "noBreakHyphen":
				return text.write("-")
			}
			return nil
		},
		text: func(within, data string) error {
			if within != "t" {
				return nil
			}
			return text.write(data)
		},
	}
}

// addLinked appends the text of the parts of some kinds that a part links to.
func (a *archive) addLinked(text *textBuffer, from string, kinds ...string) error {
	links, err := a.links(from)
	for _, kind := range kinds {
		for _, l := range links {
			if err == nil && l.kind == kind {
				err = a.walk(l.target, prose(text))
			}
		}
	}
	return err
}

// readDOCX gives no page numbers: they depend on the layout, which the file does not hold.
func readDOCX(a *archive, doc *Document) error {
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
	return doc.add(0, text.take())
}

func readPPTX(a *archive, doc *Document) error {
	main, err := a.mainPart("ppt/presentation.xml")
	if err != nil {
		return err
	}
	slides, err := a.listedParts(main, "sldId")
	for i := 0; err == nil && i < len(slides); i++ {
		var text textBuffer
		if err = a.walk(slides[i].name, prose(&text)); err == nil {
			err = a.addLinked(&text, slides[i].name, "diagramData", "notesSlide")
		}
		if err == nil {
			err = doc.add(i+1, text.take())
		}
	}
	return err
}
