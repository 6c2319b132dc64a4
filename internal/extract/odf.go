package extract

import "io"

func readODF(*archive) error { return ErrUnsupported }

func readFlatODF(*reading, *io.SectionReader) error { return ErrUnsupported }
