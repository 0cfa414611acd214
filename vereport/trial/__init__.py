"""The analyses together: who is enrolled, what each analysis has of them, and testing. Private."""
