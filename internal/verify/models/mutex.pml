/*
 * Package mutex on x86-TSO. THREADS goroutines, two or three, lock and unlock a
 * Mutex any number of times. Inlines and labels bear the names of the Go code.
 * fence.pml has further options and faults.
 *
 * Checked: one holder at a time, no fatal unlock, and that once all goroutines
 * are idle or asleep, none is asleep and the Mutex is zero (M1).
 *
 *	option           adds
 *	SPIN             the spinning role
 *	CANCEL           waiters that sleep in the queue, and give up
 *	HAND_OFF         askForHandOff, yielding and UnlockFair
 *	REQUEST          requested and reserved
 *	FENCED           LockAsWriter and BeginUnlock, in place of Lock and Release
 *
 *	fault            removes
 *	NO_OTHERS        fence.Others from recheck
 *	NO_LATE_FENCE    the fence from UnlockLate, or that after BeginUnlock
 *	STATE_FIRST      the order of Release's loads
 *	NO_LOCKED_FREE   the locked instruction that frees held in UnlockSlow
 *	NO_PASS_ON       recheck from giveUp
 *	NO_RETRACT       the CAS with which request takes its request back
 *
 * All that tuning.go decides is a free choice, and so is which sleeper is first.
 * A poll that fails changes nothing, and is left out. A CAS loop is its last
 * round. A section under the queue's lock writes state once, and is one step.
 * The attention bit is NEEDS_WAKE, as change keeps it.
 */

#define CALLERS (THREADS + 1)
#define WORDS 1
#define DEPTH 1
#include "fence.pml"

/*
 * Lock begins with a CAS, so the buffers of waiters and holders are empty. They
 * use held directly, and need not wait to be DRAINED.
 */
#define HELD 0
#define held mem[HELD]

#define FREE 0
#define LOCKED 1
#define YIELDING 2
#define HANDING_OFF 3
#define REQUESTED 4
#define RESERVED 5

byte state; /* never stored plainly, so a load reads memory */

#define WOKEN 1
#define GRANTED 2
#define SPINNING 4
#define QUEUED 8
#define ONE_SLEEPER 16
#define SLEEPERS 240

#define NEEDS_WAKE ((state & (SLEEPERS | QUEUED)) != 0 && (state & (WOKEN | SPINNING)) == 0)
#define IS_GRANTED (role == WOKEN && (state & GRANTED))
#define HAS_HEIR (state & (WOKEN | SLEEPERS | QUEUED))

byte permits;        /* of sema */
byte listed, picked; /* a bit for each goroutine: in the queue; woken from it */
hidden byte lostWakeUp, twoHolders, fatalUnlock;

#define MY_BIT (1 << me)

inline unlist(who) {
	listed = listed & ~(who);
	state = (listed == 0 -> state & ~QUEUED : state)
}

/* wake has no step unless ready holds. */
inline wake(ready, bits) {
	if
	:: d_step { ready && (state & SLEEPERS) -> state = (state - ONE_SLEEPER) | bits; permits++; s = 0 }
#ifdef CANCEL
	:: d_step { ready && (listed & 1) -> unlist(1); picked = picked | 1; state = state | bits; s = 0 }
	:: d_step { ready && (listed & 2) -> unlist(2); picked = picked | 2; state = state | bits; s = 0 }
	:: d_step { ready && (listed & 4) -> unlist(4); picked = picked | 4; state = state | bits; s = 0 }
#endif
	fi
}

/* changeRole is part of a d_step. It notes in s whether recheck has work to do. */
inline changeRole(next) {
	s = !NEEDS_WAKE;
	state = next;
	s = s && NEEDS_WAKE;
	role = 0
}

inline wakeSleeper() {
	do
	:: !NEEDS_WAKE -> break
	:: d_step { NEEDS_WAKE -> s = state }
		if
		:: wake(DRAINED && state == s, WOKEN); break
		:: d_step { DRAINED && state != s -> s = 0 }
		fi
	od
}

/* recheck has no step unless s is set. */
inline recheck() {
	if
#if defined(FENCED) || defined(NO_OTHERS)
	:: d_step { s -> s = 0 }
#else
	/* Others looks at the mode itself, so only a Needed that fails is a step. */
	:: d_step { s && (!NEEDED || held == FREE || !NEEDS_WAKE) -> s = 0 } /* holderAnswers */
	:: d_step { s -> s = 0 } others()
#endif
	fi;
	if
	:: LOAD(HELD) == FREE -> wakeSleeper()
	:: LOAD(HELD) != FREE
	fi
}

/* take has no step unless held is as seen. */
inline take(seen) {
	if
	:: d_step { held == seen -> held = LOCKED }
#ifdef HAND_OFF
	:: d_step { held == seen && role == WOKEN -> held = YIELDING }
#endif
	fi;
	goto taken
}

inline checkHolder() {
	fatalUnlock = held == FREE || held == RESERVED || (state & GRANTED);
	assert(!fatalUnlock)
}

inline lockedFree() {
#ifdef NO_LOCKED_FREE
	store(HELD, FREE)
#else
	held = FREE
#endif
}

#ifdef NO_LATE_FENCE
#define LATE_FENCE true
#else
#define LATE_FENCE DRAINED
#endif

active [THREADS] proctype goroutine() {
	byte me = ME, role, s;

idle:	if
	:: d_step { DRAINED && held == FREE -> held = LOCKED } goto acquired
	:: DRAINED && held != FREE
	fi;

lockSlow:
	if
	:: take(FREE)
	:: d_step { !IS_GRANTED -> changeRole((state & ~role) + ONE_SLEEPER) } /* join */
		if
		:: recheck()
		:: !s
		fi;
		goto onSema
#ifdef SPIN
	:: d_step { role == 0 && NEEDS_WAKE -> state = state | SPINNING; role = SPINNING } goto lockSlow
#endif
#ifdef HAND_OFF
	:: d_step { IS_GRANTED -> state = state & ~(WOKEN | GRANTED); role = 0 }
		if
		:: held = LOCKED
		:: held = YIELDING
		fi;
		goto acquired
	:: d_step { role == WOKEN && held != FREE && held != RESERVED -> held = HANDING_OFF } goto lockSlow
#endif
#ifdef REQUEST
	:: take(RESERVED)
	:: d_step { held == LOCKED -> held = REQUESTED } goto asked
#endif
#ifdef CANCEL
	:: d_step { !IS_GRANTED -> changeRole((state & ~role) | QUEUED); listed = listed | MY_BIT } /* sleepQueued */
		if
		:: recheck()
		:: !s
		fi;
		goto inQueue
#ifdef NO_PASS_ON
	:: d_step { !IS_GRANTED -> state = state & ~role; role = 0 } goto idle
#else
	:: d_step { !IS_GRANTED -> changeRole(state & ~role) } /* giveUp */
		if
		:: recheck()
		:: !s
		fi;
		goto idle
#endif
#endif
	fi;

onSema:	if
	:: d_step { permits > 0 -> permits--; role = WOKEN } goto lockSlow
	fi;

inQueue:
	if
	:: d_step { picked & MY_BIT -> picked = picked & ~MY_BIT; role = WOKEN } goto lockSlow
	:: d_step { listed & MY_BIT -> unlist(MY_BIT) } goto idle /* withdraw */
	fi;

#ifdef REQUEST
asked:	if
	:: take(FREE)
	:: take(RESERVED)
	:: held == LOCKED || held == YIELDING || held == HANDING_OFF -> goto lockSlow
#ifdef NO_RETRACT
	:: held == REQUESTED -> goto lockSlow
#else
	:: d_step { held == REQUESTED -> held = LOCKED } goto lockSlow
#endif
	fi;
#endif

taken:	if
	:: d_step { state = state & ~role; role = 0 }
	fi;

acquired:
	if
	:: held == LOCKED -> store(HELD, FREE)
	:: held != LOCKED -> goto passOn
#ifdef HAND_OFF
	:: true -> goto grantOrFree /* UnlockFair */
#endif
	fi;

#ifdef FENCED
	LATE_FENCE;
	goto endUnlock;
#else
	if
#ifdef STATE_FIRST
	:: NEEDS_WAKE
	:: !NEEDS_WAKE ->
		if
		:: SELF_FENCE
		:: !SELF_FENCE -> goto idle
		fi
#else
	:: SELF_FENCE
	:: !SELF_FENCE ->
		if
		:: NEEDS_WAKE
		:: !NEEDS_WAKE -> goto idle
		fi
#endif
	fi;

	if /* UnlockLate */
	:: SELF_FENCE -> LATE_FENCE
	:: !SELF_FENCE
	fi;
	goto endUnlock;
#endif

passOn:	if
	:: d_step { held == REQUESTED -> held = RESERVED } goto endUnlock
	:: d_step { held == LOCKED || held == YIELDING -> lockedFree() } goto endUnlock
	:: held == FREE || held == HANDING_OFF || held == RESERVED
	fi;

grantOrFree:
	if
	:: d_step { !HAS_HEIR -> checkHolder() } lockedFree()
	:: d_step { HAS_HEIR && held != HANDING_OFF -> checkHolder() } held = HANDING_OFF; goto grantOrFree
	:: d_step { held == HANDING_OFF && (state & WOKEN) -> checkHolder(); state = state | GRANTED } goto idle
	:: wake(held == HANDING_OFF && !(state & WOKEN), WOKEN | GRANTED); goto idle
	fi;

endUnlock:
	wakeSleeper();
	goto idle
}

#define AT(g, label) (goroutine[FIRST_PID + g]@label)
#define RESTS(g) (AT(g, idle) || AT(g, onSema) || AT(g, inQueue))
#define QUIET(g) (RESTS(g) && tso[g].length == 0)

#if THREADS == 2
#define ALL_QUIET (QUIET(0) && QUIET(1))
#define HOLDERS (AT(0, acquired) + AT(1, acquired))
#else
#define ALL_QUIET (QUIET(0) && QUIET(1) && QUIET(2))
#define HOLDERS (AT(0, acquired) + AT(1, acquired) + AT(2, acquired))
#endif

/* The monitor has a step only in a bad state, so it adds none to a search. */
active proctype monitor() {
end:	if
	:: HOLDERS > 1 -> d_step { twoHolders = true; assert(!twoHolders) }
	:: ALL_QUIET && permits == 0 && picked == 0 && (state != 0 || held != FREE) ->
		d_step { lostWakeUp = true; assert(!lostWakeUp) }
	fi
}
