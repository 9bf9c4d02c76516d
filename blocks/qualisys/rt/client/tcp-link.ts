import { connect } from 'node:net';
import { noticeIn, PacketSplitter, writePacket } from '../protocol/binary-packets.ts';
import { PACKET, PORT_OFFSETS } from '../protocol/vocabulary.ts';
import type { Link, LinkListener } from './link.ts';

export function openTcpLink(address: string, basePort: number, listener: LinkListener): Link {
  const socket = connect({ host: address, port: basePort + PORT_OFFSETS.littleEndian, noDelay: true });
  const splitter = new PacketSplitter();
  socket.on('error', listener.broken);
  socket.on('close', () => listener.broken(new Error('QTM closed the connection.')));
  socket.on('data', (chunk) => {
    try {
      splitter.push(chunk, (packet) => {
        const notice = noticeIn(packet);
        if (notice) listener.notice(notice);
        else if (packet.type === PACKET.data) listener.data(packet.payload);
      });
    } catch (error) {
      listener.broken(error);
      socket.destroy();
    }
  });
  return {
    reliable: true,
    opening: undefined,
    send: (command) => void socket.write(writePacket(PACKET.command, Buffer.from(`${command}\0`))),
    // QTM ends the stream with the connection, so there is nothing to say first.
    close: async () => void socket.destroy(),
  };
}
