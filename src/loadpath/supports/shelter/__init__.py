"""The envelope of a civil-defence shelter: its roof, raft and walls as loaded panels."""
