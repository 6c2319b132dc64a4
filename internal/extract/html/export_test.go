package html

// The tests that read through extract lie outside this package, and need these names.
const MaxOpen = maxOpen
