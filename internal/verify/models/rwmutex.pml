/*
 * Package rwmutex on x86-TSO. Two readers make FIRST and SECOND attempts, while a
 * writer locks, or gives up, any number of times. Inlines and labels bear the
 * names of the Go code. percpu.pml and fence.pml have further options and faults.
 *
 * Checked: no writer beside a reader, no fatal RUnlock (R1, R2), no lease revoked
 * under a reader (L1), and that the writer is not left asleep when both readers
 * are outside.
 *
 *	option            adds
 *	CENTRAL           readers that enter and leave as if there were no lease
 *	TRY               the writer uses TryLock in place of Lock
 *	SWITCH            stopPerP and startPerP
 *	SWEEP             sweeps, Renew and forgetLease
 *
 *	fault             removes
 *	NO_WAKE_FENCE     Yield and the fence from leftLease
 *	NO_TRY_FENCE      fenceReaders from tryLock
 *	NO_TRYING         the test of trying from mayStay
 *	NO_SWEEP_FENCE    fence.Others from Sweep
 *	NO_LIVE           the test of Live from mayStay
 *	NO_REPAY          moving the debt of an overdrawn count to the lease
 *
 * Only locked instructions change the state, so its fields are plain variables.
 * A reader may have found the lease long ago, so it may count itself at any time.
 * One that meets a writer calls Yield and tries again later: sleeping readers do
 * not lean on store order, and the writer counting one in is a central entry.
 * asleep stands for both writerAsleep and writerQueued. There is one lease, and
 * none takes its place once it is revoked. mutex.pml has the queue of writers.
 */

#define TABLES 1
#include "percpu.pml"

bool writer, writing, trying, asleep, moving, perP = true;
short central;
#define UNLEASED (central != 0 || moving)

#define LIVE 0
#define REVOKING 1
#define REVOKED 2

byte status = LIVE;
bool inTable = true;

bool parked;        /* the writer waits for asleep to be cleared */
byte reading, busy; /* readers inside, and those in a call or inside */
hidden byte lostWakeUp, besideReader, fatalRUnlock, revokedUnderReader;

#define LEASED (perP && inTable)

#ifdef NO_TRYING
#define OPEN (perP && !writer)
#else
#define OPEN (perP && !writer && !trying)
#endif

#ifdef NO_LIVE
#define IS_LIVE true
#else
#define IS_LIVE (status == LIVE)
#endif

inline check() {
	lostWakeUp = parked && asleep && busy == 0;
	besideReader = writing && reading > 0;
	revokedUnderReader = status == REVOKED && reading > central;
	assert(!lostWakeUp);
	assert(!besideReader);
	assert(!revokedUnderReader)
}

/* countReaders is hasReaders if ready holds, and leaves the count in n. */
inline countReaders(ready) {
	if
	:: d_step { ready && (UNLEASED || !LEASED) -> n = UNLEASED }
	:: ready && !UNLEASED && perP -> /* a lease that has just gone counts as well */
		scan(0)
	fi
}

active [READERS] proctype reader() {
	byte me = ME, slot;
	byte attempts = (ME == 0 -> FIRST : SECOND);
	short n;

	startLightOrNot();
end:	if
	:: d_step { attempts > 0 -> attempts--; busy++ }
	:: yield(writer, 0); goto end /* awaitWriter */
#ifdef CENTRAL
	:: d_step { attempts > 0 && DRAINED -> attempts--; busy++; central++ }
		if /* rLock */
		:: d_step { !writer -> reading++; check() } goto rUnlock
		:: d_step { writer -> central-- } goto left
		fi
#endif
#ifdef SWEEP
	:: d_step { attempts > 0 && DRAINED && status == REVOKING -> status = LIVE } goto end /* Renew */
#endif
	fi;

	add(0, ENTER);
	if /* stayOrBackOut */
#if defined(SWEEP) || defined(SWITCH)
	:: OPEN ->
		if
		:: d_step { IS_LIVE -> reading++; check() }
		:: !IS_LIVE -> goto backOut
		fi
#else
	:: d_step { OPEN -> reading++; check() }
#endif
	:: !OPEN ->
backOut:	add(0, LEAVE);
		goto leftLease
	fi;

rUnlock:
	if
#ifdef CENTRAL
	:: d_step { DRAINED -> central--; reading-- }
left:		if
#ifdef NO_REPAY
		:: asleep -> goto wakeWriter
		:: !asleep -> goto finish
#else
		:: d_step { central < 0 && !moving -> central++; moving = true; fatalRUnlock = !LEASED || writing; assert(!fatalRUnlock) }
			add(0, LEAVE); /* moveDebt */
			d_step { DRAINED -> moving = false };
			goto wakeWriter
		:: central >= 0 && !moving && asleep -> goto wakeWriter
		:: central >= 0 && !moving && !asleep -> goto finish
#endif
		fi
	:: d_step { central > 0 && DRAINED -> central--; reading--; n = asleep }
		if
		:: d_step { n -> n = 0 } goto wakeWriter
		:: !n -> goto finish
		fi
#endif
	:: d_step { central <= 0 -> fatalRUnlock = !perP || writing; assert(!fatalRUnlock); reading-- }
#ifdef SWEEP
		d_step { fatalRUnlock = !inTable; assert(!fatalRUnlock) }
#endif
		add(0, LEAVE);
		if
		:: writer || trying
		:: !writer && !trying -> goto finish
		fi
	fi;

leftLease:
#ifdef NO_WAKE_FENCE
	skip;
#else
	if
	:: yield(true, 0)
	:: DRAINED /* the slot was not light */
	fi;
#endif

wakeWriter:
	if
	:: !asleep -> goto finish
	:: countReaders(asleep)
	fi;
	if
	:: d_step { n > 0 -> n = 0 }
	:: d_step { n <= 0 && DRAINED -> n = 0; asleep = false }
	:: d_step { n <= 0 && DRAINED -> n = 0 } goto wakeWriter /* the CAS fails */
	fi;

finish:	if
	:: d_step { busy--; check() } goto end
	fi
}

active proctype writers() {
	byte me = ME;
	short n;

close:	if
#ifdef TRY
	:: d_step { !UNLEASED -> trying = true; n = perP }
#else
	:: d_step { writer = true; n = perP }
#endif
	fi;
	if /* fenceReaders */
#ifdef NO_TRY_FENCE
	:: d_step { n = 0 }
#else
	:: d_step { n && inTable -> n = 0 } fence(0)
	:: d_step { !n || !inTable -> n = 0 }
#endif
	fi;

occupy:	countReaders(true);
	if
	:: d_step { n < 0 -> fatalRUnlock = true; assert(!fatalRUnlock) }
	:: d_step { n == 0 && !UNLEASED -> trying = false; writer = true; writing = true; check() }
#ifdef SWITCH
		if
		:: perP = false
		:: true
		fi;
#endif
		goto open
	:: d_step { n > 0 || UNLEASED -> n = 0 } goto open /* gives up */
#ifndef TRY
	:: d_step { n > 0 -> n = 0; asleep = true }
#endif
	fi;

	/* sleepAsWriter */
	countReaders(true);
	if
	:: d_step { n <= 0 -> n = 0 }
	:: d_step { n > 0 -> n = 0; parked = true; check() }
	fi;
	if
	:: d_step { asleep = false; parked = false } goto occupy /* it was woken, or the limit expired */
	fi;

open:	if
	:: d_step { writer = false; writing = false; trying = false } goto close
	fi
}

/* table does all that holds the lock of the percpu.Table. */
active proctype table() {
	byte me = ME;
	short n;

end:	do
	:: false
#ifdef SWEEP
	/* The first Scan only chooses leases. */
	:: d_step { inTable -> status = REVOKING }
#ifndef NO_SWEEP_FENCE
		others();
#endif
		scan(0);
		if
		:: d_step { n != 0 || status != REVOKING -> n = 0; status = LIVE }
		:: d_step { n == 0 && status == REVOKING -> status = REVOKED; check() } inTable = false
		fi
	:: d_step { perP && !writer && !trying && !inTable -> perP = false } /* forgetLease */
#endif
#ifdef SWITCH
	:: !perP && !writer && !trying && inTable -> /* startPerP */
		scan(0);
		if
		:: d_step { n == 0 -> perP = !writer && !trying }
		:: d_step { n != 0 -> n = 0; status = REVOKED; check() } inTable = false
		fi
#endif
	od
}

active proctype scheduler() { schedule() }
