"""Works out what the user's rules can do, from their plain trees and with no solver."""
