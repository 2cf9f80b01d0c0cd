const readme = `# Welcome to the workbench

This small IDE runs on **Mortise**. The editor, the
files and the compiler are plugins, and so is the
preview of this page.

## Try it

1. Type here, and watch the *Preview* follow.
2. Open \`Ballot.sol\` and press **Compile**.
3. Open the **Inspector** to see every call.
4. Turn a plugin off, and on again.
5. Press **F1** for every command.
6. Edit \`ballot.schema.json\`, with completion.

## Write a plugin

Copy a folder in \`www/examples\`. It appears under
*Plugins* at once, and reloads whenever you save.
`

const ballot = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import "./Owned.sol";

/// One address, one vote, until the owner closes the ballot.
contract Ballot is Owned {
    mapping(address => bool) public hasVoted;
    uint256[] public votes;
    bool public closed;

    event Voted(address indexed voter, uint256 choice);

    constructor(uint256 choices) {
        votes = new uint256[](choices);
    }

    function vote(uint256 choice) external {
        require(!closed, "The ballot is closed");
        require(!hasVoted[msg.sender], "Already voted");
        hasVoted[msg.sender] = true;
        votes[choice] += 1;
        emit Voted(msg.sender, choice);
    }

    function close() external onlyOwner {
        closed = true;
    }

    // TODO: report a tie
    function winner() external view returns (uint256 best) {
        for (uint256 i = 1; i < votes.length; i++) {
            if (votes[i] > votes[best]) best = i;
        }
    }
}
`

const owned = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

contract Owned {
    address public immutable owner = msg.sender;

    modifier onlyOwner() {
        require(msg.sender == owner, "Only the owner may do this");
        _;
    }
}
`

const schema = `{
  "$schema": "http://json-schema.org/draft-07/schema#",
  "title": "A ballot",
  "type": "object",
  "properties": {
    "choices": { "type": "array", "minItems": 2 }
  }
}
`

/** The files of a first visit. */
export const samples = {
  'README.md': readme,
  'ballot.schema.json': schema,
  'contracts/Ballot.sol': ballot,
  'contracts/Owned.sol': owned,
}
