# A whole mission, as it is written in a file. Unlike Mdp and Task, it holds everything that a mission can say.

string name                    # Its path, from which the paths in it lead. Empty: "mission.yaml".
string text                    # The mission, in YAML or JSON.
MissionFile[] files            # Each file that it names, and those that they name. The receiver opens no others.
