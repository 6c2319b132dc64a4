package extract

import "io"

func readMSG(*reading, *io.SectionReader) error { return ErrUnsupported }
