package uql

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
)

// MarshalJSON writes the platform's form. It fails for what the platform cannot
// express, so that no such rule is ever sent as a different one: see ForServer.
func (r Rule) MarshalJSON() ([]byte, error) {
	w, err := r.wire()
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err = encoder.Encode(w)
	return bytes.TrimSpace(out.Bytes()), err
}

type wireRule struct {
	And      []wireRule `json:"and,omitempty"`
	Or       []wireRule `json:"or,omitempty"`
	Path     []string   `json:"path,omitempty"`
	Operator Op         `json:"operator,omitempty"`
	Value    any        `json:"value,omitempty"`
}

func (r Rule) wire() (wireRule, error) {
	list, isList := r.Value.([]any)
	if r.SelectsAll() || r.SelectsNone() || r.Op == Not || r.Op == Like || r.Op == On || r.Field != Meta || r.As != AsStored || (isList && len(list) == 0) {
		return wireRule{}, fmt.Errorf("UniqueQL cannot express %s", r)
	}
	members := make([]wireRule, len(r.Rules))
	for i, member := range r.Rules {
		var err error
		if members[i], err = member.wire(); err != nil {
			return wireRule{}, err
		}
	}
	switch {
	case r.Op == And:
		return wireRule{And: members}, nil
	case r.Op == Or:
		return wireRule{Or: members}, nil
	case r.Op == Nested:
		group := members[0]
		if group.Operator != "" {
			group = wireRule{And: members}
		}
		return wireRule{Path: append(slices.Clone(r.Path), "*"), Operator: Nested, Value: group}, nil
	case r.Op.takesNothing():
		return wireRule{Path: r.Path, Operator: r.Op, Value: ""}, nil
	}
	return wireRule{Path: r.Path, Operator: r.Op, Value: r.Value}, nil
}
