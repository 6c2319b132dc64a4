package lookup

// AwaitPrefetches lets a test count the requests of a guess, which done would cancel.
func (l *Lookup) AwaitPrefetches() {
	l.prefetches.Wait()
	l.namePrefetches.Wait()
}
