package cli

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/pflag"

	"unique-cli/internal/kb"
)

// sortKey gives the number that an entry is sorted by, if it has one.
type sortKey func(kb.Entry) (value int64, known bool)

func sizeOf(e kb.Entry) (int64, bool) {
	if e.File == nil || e.File.ByteSize == nil {
		return 0, false
	}
	return *e.File.ByteSize, true
}

func updateTimeOf(e kb.Entry) (int64, bool) {
	timestamp := e.Folder.UpdatedAt
	if e.File != nil {
		timestamp = e.File.UpdatedAt
	}
	at, err := time.Parse(time.RFC3339, timestamp)
	return at.UnixMicro(), err == nil
}

// listingOrder holds the sorting flags of ls.
type listingOrder struct {
	// key is nil for the order by name.
	key     sortKey
	reverse bool
}

func (o *listingOrder) addTo(flags *pflag.FlagSet) {
	flags.VarPF(&sortFlag{order: o, key: updateTimeOf}, "by-time", "t", "sort by the time of the last update, newest first").NoOptDefVal = "true"
	flags.VarPF(&sortFlag{order: o, key: sizeOf}, "by-size", "S", "sort by size, largest first").NoOptDefVal = "true"
	flags.BoolVarP(&o.reverse, "reverse", "r", false, "reverse the order")
}

// sort takes entries in the order by name, which then settles ties. Unknown values come last in both directions.
func (o *listingOrder) sort(entries []kb.Entry) {
	if o.reverse {
		slices.Reverse(entries)
	}
	if o.key == nil {
		return
	}
	slices.SortStableFunc(entries, func(a, b kb.Entry) int {
		first, firstKnown := o.key(a)
		second, secondKnown := o.key(b)
		switch {
		case !firstKnown && !secondKnown:
			return 0
		case !firstKnown:
			return 1
		case !secondKnown:
			return -1
		case o.reverse:
			return cmp.Compare(first, second)
		}
		return cmp.Compare(second, first)
	})
}

// sortFlag chooses a key when it is met, so that the last of -t and -S wins, as in ls.
type sortFlag struct {
	order *listingOrder
	key   sortKey
	on    bool
}

func (f *sortFlag) String() string   { return strconv.FormatBool(f.on) }
func (f *sortFlag) Type() string     { return "bool" }
func (f *sortFlag) IsBoolFlag() bool { return true }

func (f *sortFlag) Set(text string) (err error) {
	f.on, err = strconv.ParseBool(text)
	if f.on {
		f.order.key = f.key
	}
	return err
}
