package extract

func readPPTX(a *archive) error {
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
			err = a.addPage(i+1, text.take())
		}
	}
	return err
}
