package cli

import (
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// listingOrder holds the sorting flags of ls and find. The last flag that names a field wins, as in ls.
type listingOrder struct {
	// by is nil for the command's own order.
	by *output.Column
	// habit is set by -t and -S, which put the greatest first, and leave ties in the command's own order.
	habit   bool
	reverse bool
}

func (o *listingOrder) addTo(flags *pflag.FlagSet) {
	flags.Var(sortFlag{o}, "sort", "sort by `FIELD`, least first: name, path, or a field of -w such as updated or number(meta.amount)")
	flags.BoolVarP(&o.reverse, "reverse", "r", false, "reverse the order; missing values stay last")
}

func (o *listingOrder) addHabitsTo(flags *pflag.FlagSet) {
	flags.VarPF(&habitFlag{order: o, field: uql.Updated}, "by-time", "t", "sort by the time of the last update, newest first").NoOptDefVal = "true"
	flags.VarPF(&habitFlag{order: o, field: uql.Size}, "by-size", "S", "sort by size, largest first").NoOptDefVal = "true"
}

func (o *listingOrder) given() bool { return o.by != nil || o.reverse }

// sortRows takes items in the command's own order. It gives a hint if the order may not be the one that was meant.
func sortRows[T any](o listingOrder, items []T, row func(T) output.Row) (hint string) {
	if o.by != nil && !o.habit {
		words.SortByName(items, func(item T) string { return row(item).Path() })
	}
	if o.reverse {
		slices.Reverse(items)
	}
	if o.by == nil {
		return ""
	}
	keys := make([]uql.SortKey, len(items))
	places := make([]int, len(items))
	var seen [uql.Missing + 1]bool
	for i, item := range items {
		keys[i] = o.by.SortKey(row(item))
		places[i] = i
		seen[keys[i].Kind] = true
	}
	slices.SortFunc(places, func(a, b int) int {
		order := keys[a].Compare(keys[b])
		switch {
		case order == 0:
			return a - b
		case o.reverse != o.habit && keys[a].Kind != uql.Missing && keys[b].Kind != uql.Missing:
			return -order
		}
		return order
	})
	unsorted := slices.Clone(items)
	for i, place := range places {
		items[i] = unsorted[place]
	}
	name := o.by.Heading
	switch {
	case o.by.Field != uql.Meta:
	case len(items) > 0 && seen == [...]bool{uql.Missing: true}:
		return "no file here has a value for " + name
	case o.by.As == uql.AsStored && seen[uql.TextKind] && seen[uql.NumberKind]:
		return name + " holds numbers and text, which sort apart; to read all as numbers, use --sort 'number(" + name + ")'"
	case o.by.As == uql.AsStored && seen[uql.TextKind] && seen[uql.DateKind]:
		return name + " holds ISO dates and other text, which sort apart; to read all as dates, use --sort 'date(" + name + ")'"
	}
	return ""
}

type sortFlag struct{ order *listingOrder }

func (f sortFlag) Type() string { return "string" }

func (f sortFlag) String() string {
	if f.order.by == nil {
		return ""
	}
	return f.order.by.Heading
}

func (f sortFlag) Set(text string) error {
	column, err := output.ParseColumn(text, false)
	if column.IsLink() {
		return usagef("a link has no order: sort by path")
	}
	f.order.by = &column
	f.order.habit = false
	return err
}

type habitFlag struct {
	order *listingOrder
	field uql.Field
	on    bool
}

func (f *habitFlag) String() string   { return strconv.FormatBool(f.on) }
func (f *habitFlag) Type() string     { return "bool" }
func (f *habitFlag) IsBoolFlag() bool { return true }

func (f *habitFlag) Set(text string) (err error) {
	f.on, err = strconv.ParseBool(text)
	if f.on {
		f.order.by = new(output.NewColumn(uql.Subject{Field: f.field}))
		f.order.habit = true
	}
	return err
}
