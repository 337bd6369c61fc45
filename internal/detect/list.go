package detect

// A link is an item's place in one list.
type link[T any] struct {
	item       *T
	prev, next *link[T]
}

// A list has its newest item first.
type list[T any] struct {
	first *link[T]
	size  int
}

//go:norace
func (l *list[T]) push(k *link[T], item *T) {
	k.item, k.prev, k.next = item, nil, l.first
	if l.first != nil {
		l.first.prev = k
	}
	l.first = k
	l.size++
}

//go:norace
func (l *list[T]) remove(k *link[T]) {
	if k.prev == nil {
		l.first = k.next
	} else {
		k.prev.next = k.next
	}
	if k.next != nil {
		k.next.prev = k.prev
	}
	k.item, k.prev, k.next = nil, nil, nil
	l.size--
}
