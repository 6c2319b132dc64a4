package extract

import "io"

func readRTF(*reading, *io.SectionReader) error { return ErrUnsupported }
