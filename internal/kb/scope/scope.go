// Package scope keeps every command within the task that an agent was given.
// Its Guard stands between the program and the server, so no command can forget it.
package scope

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

// Scope is what a task may reach.
type Scope struct {
	// rule holds for the files inside. Its tests of folders are all made by within.
	rule uql.Rule
	// isRule tells a UniqueQL rule from a list of folders.
	isRule bool
	// folders are inside with all below them, except for the excluded ones.
	folders, excluded []string
	// files are those that the rule names by id.
	files []string
	// uploads and attachments belong to the chat. They may be read, and never changed.
	uploads, attachments []string
	// source is the scope as it was written.
	source string
}

// Load reads the scope of the current directory. It gives nil if there is none.
func Load() (*Scope, error) {
	fields, err := readObject[map[string]json.RawMessage](File)
	if err != nil {
		return nil, err
	}
	s, err := parse(fields)
	if err != nil {
		return nil, fmt.Errorf("%s is malformed: %w", File, err)
	}
	if s == nil {
		return nil, nil
	}
	uploads, err := ReadUploads()
	if err != nil {
		return nil, err
	}
	s.uploads = uploads.ContentIDs
	if s.isRule {
		attached, err := ReadChatFiles()
		if err != nil {
			return nil, err
		}
		s.attachments = slices.Sorted(maps.Values(attached))
	}
	return s, nil
}

func parse(fields map[string]json.RawMessage) (*Scope, error) {
	list, hasList := fields["scopeIds"]
	filter, hasFilter := fields["metaDataFilter"]
	for key := range fields {
		// A misspelt key must not pass for a task without limits.
		plain := strings.ToLower(strings.ReplaceAll(key, "_", ""))
		isMisspelt := key != "scopeIds" && key != "metaDataFilter" && (plain == "scopeids" || plain == "metadatafilter")
		if isMisspelt || (!hasList && !hasFilter) {
			return nil, fmt.Errorf(`it has the key %.40q, where "scopeIds" or "metaDataFilter" belongs`, key)
		}
	}
	var ids []string
	if hasList && (json.Unmarshal(list, &ids) != nil || slices.ContainsFunc(ids, isNoFolderID)) {
		return nil, errors.New(`"scopeIds" must be a list of folder ids, such as ["scope_abc"]`)
	}
	var keys map[string]json.RawMessage
	if hasFilter && json.Unmarshal(filter, &keys) != nil {
		return nil, errors.New(`"metaDataFilter" must be a UniqueQL rule`)
	}
	switch {
	case len(keys) > 0:
		return fromRule(keys, string(filter))
	case len(ids) > 0:
		return &Scope{rule: withinAny(ids), folders: ids, source: string(list)}, nil
	}
	return nil, nil
}

func isNoFolderID(text string) bool { return folderIDIn(text) != text || text == "" }

func fromRule(keys map[string]json.RawMessage, source string) (*Scope, error) {
	// The shorthand of --filter would read any object as a rule.
	if keys["and"] == nil && keys["or"] == nil && keys["path"] == nil {
		return nil, errors.New(`"metaDataFilter" must have "and", "or" or "path"`)
	}
	written, err := uql.ParseJSON(source, time.Now())
	if err != nil {
		return nil, fmt.Errorf(`"metaDataFilter": %s`, err.Error())
	}
	rule, err := readFolderTests(written)
	if err != nil {
		return nil, err
	}
	return &Scope{rule: rule, isRule: true, folders: required(rule), excluded: excluded(rule), files: namedFiles(rule), source: source}, nil
}

func (s *Scope) belongsToChat(fileID string) bool {
	return slices.Contains(s.uploads, fileID) || slices.Contains(s.attachments, fileID)
}

// holds applies the rule to a file that is in these folders, whatever its folderIdPath still says.
func (s *Scope) holds(file *api.File, folders []string) bool {
	return s.rule.Matches(func(field uql.Field, key string) any {
		switch {
		case field == uql.Meta && key == folderKey:
			return "/" + strings.Join(folders, "/") + "/"
		case field == uql.Meta && key == "folderId" && len(folders) > 0:
			return file.OwnerID
		case field == uql.Meta && key == "contentId":
			return file.ID
		}
		return file.Lookup(field, key)
	})
}
