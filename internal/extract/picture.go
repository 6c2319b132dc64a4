package extract

import "io"

func readPicture(*reading, *io.SectionReader) error { return ErrUnsupported }
