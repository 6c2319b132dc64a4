package convert

// The tests that read through extract lie outside this package, and need these names.
var SavedAsDOC = savedAsDOC
