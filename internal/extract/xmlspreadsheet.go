package extract

import "io"

func readXMLSpreadsheet(*reading, *io.SectionReader) error { return ErrUnsupported }
