package extract

import "io"

func readMail(*reading, *io.SectionReader) error { return ErrUnsupported }
