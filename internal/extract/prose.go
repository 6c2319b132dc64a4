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
