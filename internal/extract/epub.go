package extract

func readEPUB(*archive) error { return ErrUnsupported }
