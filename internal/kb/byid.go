package kb

import (
	"context"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

// File finds a file by its id, with its folder.
func (k *KB) File(ctx context.Context, id string) (entry.Entry, error) {
	return k.lookup(ctx).fileWithID(id)
}

func (l *lookup) fileWithID(id string) (entry.Entry, error) {
	file, err := l.fileInfos.get(id, func() (*api.File, error) { return l.client.FileByID(l.ctx, id) })
	if err != nil && !api.NotFound(err) {
		return entry.Entry{}, err
	}
	if file == nil {
		return entry.Entry{}, &entry.NotFoundError{Kind: entry.Files, Name: id}
	}
	folder, err := l.folderOf(file)
	return entry.Entry{Folder: folder, File: file}, err
}

// fileID gives the id that a target is or stands for, or "" for a path.
func (k *KB) fileID(target string) (string, error) {
	// A name such as cont_list.pdf is no id.
	if word := strings.TrimSpace(target); strings.HasPrefix(word, api.FilePrefix) && !strings.ContainsAny(word, "./*? ") {
		return word, nil
	}
	return k.hit(target)
}

// learnFiles asks about many files in each request. It leaves a file that does not come to be asked for by itself.
func (l *lookup) learnFiles(ids []string) (chains [][]string) {
	batches, _ := api.Each(slices.Collect(slices.Chunk(ids, api.IDsPerListing)), func(batch []string) ([]*api.File, error) {
		files, _, err := l.client.SomeFiles(l.ctx, api.ByIDs(batch))
		return files, err
	})
	for _, file := range slices.Concat(batches...) {
		l.fileInfos.offer(file.ID, file)
		chains = append(chains, file.Chain())
	}
	return chains
}

// learnTargets saves a request for each target, if many of them are ids or results.
func (l *lookup) learnTargets(targets []Target) {
	const fewIDs = 8
	var ids []string
	for _, target := range targets {
		first, _, _ := strings.Cut(target.Text, "/")
		if id, _ := l.fileID(first); id != "" {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	if len(ids) > fewIDs {
		l.learnChains(l.learnFiles(ids))
	}
}
