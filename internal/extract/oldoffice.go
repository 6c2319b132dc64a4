package extract

import "io"

// readOldOffice gives the reader for doc, xls, xlsb or ppt.
func readOldOffice(string) reader {
	return func(*reading, *io.SectionReader) error { return ErrUnsupported }
}
