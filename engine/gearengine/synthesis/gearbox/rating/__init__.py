"""What a finished box can bear: strength, reliability and resonance."""
